"""SSML, the W3C's markup for speech. `splitting.sentences_of` is the way in, for plain text too."""
