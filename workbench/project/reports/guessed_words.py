"""The words of a corpus whose pronunciation came from rules, which are the first to check."""

from collections import Counter
from dataclasses import dataclass

from workbench.progress import Progress, counted, silent
from workbench.project.project import Project
from workbench.project.store.history import Kind
from workbench.speech.reading import Word
from workbench.text.lexicon import as_typed


@dataclass(frozen=True)
class GuessedWord:
    text: str
    pronunciation: str
    """As one would type it into the lexicon."""
    count: int
    """How often the transcripts have the word."""


def guessed_words(project: Project, progress: Progress = silent) -> list[GuessedWord]:
    """Returns the transcripts' words that neither the lexicon nor a dictionary holds, the most frequent first.

    The project need not be built.
    """
    language, phoneset, lexicon, catalogue = project.language, project.phoneset, project.lexicon, project.catalogue
    if not language.reads_text:
        return []
    counts: Counter[str] = Counter()
    first: dict[str, Word] = {}
    for record in counted(list(catalogue.records.values()), "Looking for guessed words", progress):
        edited = project.history.get(Kind.SCRIPT, record.name) or {}
        text = edited.get("text", record.text)
        spoken = catalogue.annotation(record.name)[0].spoken if text == record.text else ""
        for word in language.read_transcript(text, spoken, phoneset, lexicon):
            if word.guessed:
                counts[word.text.casefold()] += 1
                first.setdefault(word.text.casefold(), word)
    return [
        GuessedWord(first[key].text, as_typed(first[key].pronunciations[0], language, phoneset), counts[key])
        for key in sorted(counts, key=lambda key: (-counts[key], key))
    ]
