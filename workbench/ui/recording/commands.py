"""What a person can do while recording. The menu is made from this list before the rest of the package is loaded."""

from enum import Enum


class Command(Enum):
    """Each has its text in the menu, its key, and the caption of its button if it has one."""

    RECORD = "Record, or end the take", "Space", "Record"
    STOP = "Stop recording or playing", "Esc", ""
    BACK = "Go back a sentence", "B", "Back"
    SKIP = "Skip this sentence", "S", "Skip"
    REPEAT = "Repeat the sentence to a screen reader", "P", ""
    HEAR = "Hear the take", "H", "Hear"
    AGAIN = "Record the take's sentence again", "A", "Again"
    USE = "Use the take, whatever the checks say", "U", "Use this take"
    EDIT = "Edit the text to what was said…", "E", "Edit the text…"
    SPEAK = "Hear the voice so far", "V", ""

    def __init__(self, text: str, key: str, caption: str) -> None:
        self.text, self.key, self.caption = text, key, caption
