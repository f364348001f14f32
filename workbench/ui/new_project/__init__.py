"""The questions that are asked when a project is made, or when its language is changed."""
