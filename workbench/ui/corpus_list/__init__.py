"""The list of utterances."""
