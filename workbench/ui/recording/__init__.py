"""The Record workspace, in which a person reads prompts aloud and hears the voice grow."""
