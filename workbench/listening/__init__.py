"""Listening tests: design, stimuli, answers and their analysis."""
