"""Voice files: what goes into one, and how one is written, read and checked."""
