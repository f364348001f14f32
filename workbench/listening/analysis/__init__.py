"""From answers to a verdict. docs/statistics.md describes the methods."""
