"""Approving utterances, and relearning from them."""
