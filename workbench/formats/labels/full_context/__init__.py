"""HTS full-context labels, which name a phone together with its linguistic context."""
