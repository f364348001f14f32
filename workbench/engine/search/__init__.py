"""Finds the candidates for each target, and the cheapest path through them."""
