"""Gives a language its dictionary, from the user's file or from the corpus's labels."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.formats.dictionary_file import read_dictionary
from workbench.progress import Progress
from workbench.project.build.phone_inventory import first_phoneset
from workbench.project.corpus.listing import Entry
from workbench.speech.phone_symbols import is_noise
from workbench.speech.phoneset import PhoneSet, is_silence
from workbench.text.dictionary.contents import Dictionary
from workbench.text.dictionary.from_labels import LabelledText, NothingToLearn, entries_from_labels
from workbench.text.languages.base import Language
from workbench.text.languages.dictionary import FROM_LABELS, DictionaryLanguage
from workbench.text.languages.labels_only import LABELS_ONLY

_LEAST_SHARED = 0.7
"""A dictionary must have at least this share of the labelled phones, counted by use."""


def with_corpus_dictionary(
    language: Language, is_detected: bool, entries: Sequence[Entry], corpus: Path, progress: Progress
) -> Language:
    """Returns a new project's language with its dictionary. A language that needs none is returned as it is.

    If the user did not ask for a dictionary and none can be learned, the project is made from its labels alone.
    """
    if not isinstance(language, DictionaryLanguage):
        return language
    recordings = [
        LabelledText(entry.spoken or entry.text, [each.label for each in entry.phones], entry.words)
        for entry in entries
    ]
    labelled = first_phoneset(LABELS_ONLY, entries, corpus) if _speech_labels(recordings) else None
    try:
        return language.with_dictionary(dictionary_for(language, recordings, labelled, progress))
    except NothingToLearn:
        if is_detected:
            return LABELS_ONLY
        raise


def dictionary_for(
    language: DictionaryLanguage, recordings: Sequence[LabelledText], labelled: PhoneSet | None, progress: Progress
) -> Dictionary:
    """Reads or learns a language's dictionary. `labelled` is the phone set of the recordings' labels, if any."""
    labels = _speech_labels(recordings)
    if language.code == FROM_LABELS.code:
        if not (labels and labelled):
            raise WorkbenchError("the corpus has no phone labels to learn pronunciations from; give --dictionary FILE")
        return Dictionary.of(entries_from_labels(recordings, labelled, progress), labelled, progress)
    if language.source is None:
        raise WorkbenchError("name the dictionary's file with --dictionary FILE")
    progress("Reading the dictionary", 0, 1)
    entries = read_dictionary(language.source)
    try:
        if not (labels and labelled):
            return Dictionary.of(entries, None, progress)
        dictionary = Dictionary.of(entries, labelled, progress)
    except WorkbenchError as error:
        raise FileError(language.source, str(error)) from error
    lacking = [each for each, _ in labels.most_common() if (labelled.resolve(each) or each) not in dictionary.phoneset]
    if sum(labels[label] for label in lacking) > (1 - _LEAST_SHARED) * labels.total():
        cause = f"its phones are not those of the corpus's labels: it lacks {' '.join(lacking[:8])}"
        raise FileError(language.source, f"{cause}; use --language labels to learn a dictionary from the labels")
    return dictionary


def _speech_labels(recordings: Sequence[LabelledText]) -> Counter[str]:
    counts = Counter(label.strip() for each in recordings for label in each.labels)
    return Counter({label: count for label, count in counts.items() if not is_silence(label) and not is_noise(label)})
