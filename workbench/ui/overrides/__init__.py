"""The list of pins, bans and other edits to sentences."""
