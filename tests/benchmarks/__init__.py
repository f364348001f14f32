"""Measurements, each run as `python -m tests.benchmarks.NAME`. See docs/benchmarks.md."""
