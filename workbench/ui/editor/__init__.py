"""One recording with its labels and pitch marks."""
