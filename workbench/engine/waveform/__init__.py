"""Turns the chosen units into sound."""
