"""Codebooks: finding them, numbering them, and coding speech with them."""
