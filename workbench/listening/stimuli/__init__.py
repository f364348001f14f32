"""Makes the sounds that listeners hear."""
