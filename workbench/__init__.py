"""Voice Workbench: unit-selection voices from one speaker's recordings."""

__version__ = "0.1.0"
