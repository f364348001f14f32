"""Measures the condition of a recording: its DC offset, noise, hum and bandwidth."""
