"""The test sentences, measured under presets A and B."""
