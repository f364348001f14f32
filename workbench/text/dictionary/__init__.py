"""A front end that reads by a pronouncing dictionary, which the user gave or which was learned from labels."""
