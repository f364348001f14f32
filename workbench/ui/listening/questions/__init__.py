"""Questions about the listener: choosing them for a test, and replying to them."""
