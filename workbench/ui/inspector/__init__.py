"""One candidate in full: where it is from, why it was or was not chosen, and its join."""
