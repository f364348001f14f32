"""Describes what a sentence should sound like, before any recording is looked at."""
