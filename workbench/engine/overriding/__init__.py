"""Applies what a person set for a sentence, and keeps it on its words when the text changes."""
