"""The steps that lead from a corpus to a voice."""
