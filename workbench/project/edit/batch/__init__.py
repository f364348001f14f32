"""Changes to many utterances at once, each of which is worked out, previewed, and then stored as one step."""
