"""Value types that every layer shares: labels, pronunciations and phone sets."""
