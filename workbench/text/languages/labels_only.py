"""The language of a corpus whose text we cannot read."""

from collections.abc import Mapping

from workbench.errors import WorkbenchError
from workbench.speech.reading import Pronunciation, Reading, Word
from workbench.text.languages.base import Language


class LabelsOnly(Language):
    """Its phones are those of the corpus's labels, and each line of phones is a sentence."""

    code = "none"
    name = "Other (labels only)"
    reads_text = False

    def _read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        raise WorkbenchError("this voice's language has no text front end; give it phones instead (--phones)")

    def _transcript_words(self, text: str, spoken: str, lexicon: Mapping[str, Pronunciation]) -> tuple[Word, ...]:
        return ()


LABELS_ONLY = LabelsOnly()
