"""A project's recordings, with their analysis, labels, pitch marks and text."""
