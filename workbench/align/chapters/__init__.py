"""Finds the sentences of a text in a long recording of it. Start reading at `learning.py`."""
