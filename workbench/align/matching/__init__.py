"""Tells whether recordings say what their text and labels claim, with no models but the corpus's own."""
