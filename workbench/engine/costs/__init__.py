"""The target and join sub-costs that a preset can weigh."""
