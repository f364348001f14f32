"""Predicts the speaker's durations, F0 and spectra from the linguistic context."""
