"""The checks of a new take: its sound, its words, and its likeness to the earlier recordings."""
