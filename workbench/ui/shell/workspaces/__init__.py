"""The models and panels of each workspace, put together."""
