"""Voice Workbench: unit-selection voices from one speaker's recordings."""
