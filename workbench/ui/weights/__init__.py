"""A control for every weight and setting."""
