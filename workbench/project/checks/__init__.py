"""Looks for labels, pitch marks and recordings that are probably wrong."""
