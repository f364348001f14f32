"""The table of half phones that a voice is made of, and its index."""
