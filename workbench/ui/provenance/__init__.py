"""Where the frames of the frames scheme came from."""
