"""A project holds a corpus, the corrections that a person made to it, and the voice that is built from both."""
