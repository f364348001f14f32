"""Cuts and joins speech, and changes its pitch, its timing and its spectrum."""
