"""Mends the untidy audio files that recorders and taggers leave, before the decoder sees them."""
