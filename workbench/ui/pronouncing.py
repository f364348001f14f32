"""The field in which a word's pronunciation is typed."""

from PySide6.QtWidgets import QComboBox

from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word
from workbench.text.languages.base import Language
from workbench.text.lexicon import as_typed


def pronunciation_box(word: Word, language: Language, phoneset: PhoneSet) -> QComboBox:
    """It offers the dictionary's variants."""
    box = QComboBox(editable=True)
    box.setAccessibleName("Pronunciation")
    box.setCompleter(None)  # type: ignore[arg-type]
    box.addItems(list(dict.fromkeys(as_typed(variant, language, phoneset) for variant in word.pronunciations)))
    return box
