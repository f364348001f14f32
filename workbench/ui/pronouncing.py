"""The field in which a word's pronunciation is typed."""

from PySide6.QtWidgets import QComboBox

from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word
from workbench.text.lexicon import as_typed


def pronunciation_help(phoneset: PhoneSet) -> str:
    if phoneset.name == "ja":
        return "Type kana, with ' after the mora that the pitch falls from: ハ'シ. Phones between spaces will do too."
    return "Type phones between spaces. A digit after a vowel gives its stress, and a full stop parts syllables."


def pronunciation_box(word: Word, phoneset: PhoneSet) -> QComboBox:
    """It offers the dictionary's variants."""
    box = QComboBox(editable=True)
    box.setCompleter(None)  # type: ignore[arg-type]
    box.addItems(list(dict.fromkeys(as_typed(variant, phoneset) for variant in word.pronunciations)))
    return box
