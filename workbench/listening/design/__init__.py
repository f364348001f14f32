"""Checks the design of a listening test, orders its trials, and forecasts what it can detect."""
