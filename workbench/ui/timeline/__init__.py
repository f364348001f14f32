"""Lanes that share one time axis. The editor and the lattice are both made of them."""
