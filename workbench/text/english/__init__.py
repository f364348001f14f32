"""The English front end: text to words, syllables and phones."""

from workbench.text.english.dictionary import TABLE
from workbench.text.english.reader import read
from workbench.text.english.splitting import sentences

__all__ = ["prepare", "read", "sentences"]


def prepare() -> None:
    """Build whatever is not cached yet, so that no later call has to wait for it."""
    from workbench.text.english.letter_to_sound import RULES  # NumPy is slow to import.

    TABLE.get()
    RULES.get()
