"""A corpus, what a person did to it, and the voice made from both."""
