"""Views of a project that change nothing: lists, searches, coverage and the review queue."""
