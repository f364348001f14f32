"""`workbench listening` and its commands."""
