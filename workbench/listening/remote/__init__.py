"""Listening tests that are taken in a browser, and the answers that come back."""
