"""Keeps a project's voice in the cache, and in step with its edits."""
