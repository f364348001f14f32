"""Changes to many utterances at once: the menu of selected rows, imports of corrections, and conflicts."""
