"""Names the parts of a voice that only some presets use."""

from enum import Flag, auto


class Needs(Flag):
    """What a sub-cost or a unit scheme reads beyond the audio, the pitch marks and each unit's mean features.

    A voice that is exported for one preset holds only the parts which that preset needs.
    """

    NOTHING = 0
    EDGES = auto()
    """The features at each unit boundary."""
    SLOPES = auto()
    """How fast the features change at each unit boundary."""
    JOIN_CODES = auto()
    """A 16-bit code for each unit boundary, which is trained on first use."""
    FRAMES = auto()
    """The features of every 5 ms frame, and an index of them that is made on first use."""
