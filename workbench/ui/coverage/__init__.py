"""Which units the corpus has and lacks, and what to record next."""
