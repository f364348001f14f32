"""What a person adds to a recording beside its labels: notes, and the stress of its syllables."""
