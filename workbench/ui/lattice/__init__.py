"""The candidates for a text and the path through them."""
