"""Reading text letter by letter, for a language that has neither a front end nor a dictionary."""
