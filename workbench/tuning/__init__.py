"""Compares presets, and fits their weights."""
