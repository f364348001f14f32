"""The queue of suspects, and the search for phones."""
