"""The project's SQLite file, and the lock that guards it."""
