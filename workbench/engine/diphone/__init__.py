"""The method that keeps one instance of each diphone."""
