"""The Corpus health view."""
