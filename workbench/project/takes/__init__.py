"""Recording into a project: its prompts, its takes, their checks, and the voice that grows from them."""
