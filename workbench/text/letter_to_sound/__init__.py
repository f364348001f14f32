"""Learns from a dictionary how letters are pronounced."""
