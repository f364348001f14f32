"""Learns where a person puts boundaries, from labels that the person corrected or approved."""
