"""The number of lanes, which both implementations share."""

LANES = 16
