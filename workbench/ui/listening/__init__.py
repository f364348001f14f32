"""Listening tests: designing, listing and taking them, and their results."""
