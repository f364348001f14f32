"""The method in which every 5 ms frame of the corpus is a unit."""
