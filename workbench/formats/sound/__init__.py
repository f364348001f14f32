"""Reads and writes files of sound."""
