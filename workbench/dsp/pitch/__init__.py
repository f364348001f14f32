"""Pitch analysis: F0, voicing, polarity and pitch marks."""
