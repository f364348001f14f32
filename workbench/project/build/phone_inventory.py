"""Tells a corpus's language, and finds a phone for each of its labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.formats.festvox_phoneset import read_festvox_phones
from workbench.project.corpus.listing import Entry
from workbench.speech.phone_symbols import STRESS_MARKS, guess_phone, is_noise
from workbench.speech.phoneset import Phone, PhoneSet, is_silence
from workbench.text.languages.base import Language
from workbench.text.languages.detection import language_of
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.identification import identify
from workbench.text.languages.registry import language_named

_SAMPLE_ENTRIES, _SAMPLE_CHARACTERS = 300, 2000


def detect_language(entries: Sequence[Entry]) -> Language:
    """Returns the language of a corpus, judged from all its labels and a sample of its transcripts."""
    text = _sample_text(entries)
    labels = Counter({label: count for label, count in _labels(entries).items() if not is_noise(label)})
    language = language_of(text, labels)
    if not (language.reads_text or labels) and (code := identify(text).code):
        return language_named(code)
    return language


def why_undetected(entries: Sequence[Entry]) -> str:
    """Says why no language was chosen for a corpus that has no labels."""
    return identify(_sample_text(entries)).obstacle or "its language is none, which reads no text"


def _sample_text(entries: Sequence[Entry]) -> str:
    sample = entries[:: max(len(entries) // _SAMPLE_ENTRIES, 1)]
    return " ".join(f"{entry.text} {entry.spoken}"[:_SAMPLE_CHARACTERS] for entry in sample)


def first_phoneset(language: Language, entries: Sequence[Entry], corpus: Path) -> PhoneSet:
    """Returns the phone set that a new project starts with: the language's phones, and any that the labels add."""
    if not language.reads_text and not _labels(entries):
        raise FileError(
            corpus,
            f"it has no phone labels, and {why_undetected(entries)}. Choose with --language CODE, --language letters "
            "or --dictionary FILE, or supply a label file for each recording (TextGrid or .lab)",
        )
    phoneset = language.starting_phoneset(entry.spoken or entry.text for entry in entries)
    phoneset = language.with_label_aliases(phoneset, _labels(entries))
    try:
        language.check_labels(phoneset, _labels(entries))
    except WorkbenchError as error:
        raise FileError(corpus, str(error)) from error
    try:
        return covering(language, phoneset, entries, corpus)
    except WorkbenchError as error:
        raise FileError(corpus, f"its labels name {error}; are they words rather than phones?") from error


def covering(language: Language, phoneset: PhoneSet, entries: Sequence[Entry], corpus: Path) -> PhoneSet:
    """Returns the phone set with a phone or an alias added for each label that it lacks.

    A new phone takes its features from a Festvox phone set in the corpus if there is one. Otherwise they are guessed
    from its symbol.
    """
    labels = _labels(entries)
    phoneset = language.with_label_aliases(phoneset, labels)
    is_standard = language.standard_phoneset is not None
    lacking = [label for label in sorted(labels) if label not in phoneset and label not in phoneset.aliases]
    if is_standard:
        lacking = [label for label in lacking if phoneset.resolve(label) is None]
    if not lacking:
        return phoneset
    declared = _declared_phones(corpus)
    keeps_case = not is_standard and any(_mixes_case(entry) for entry in entries)
    has_tones = any(re.search(r"[^\W\d][3-9]$", label) for label in labels)
    for label in lacking:
        name = label if label in declared else _phone_name(label, keeps_case, has_tones)
        if name not in phoneset.aliases:
            known = declared.get(name, Phone(name))
            phoneset = phoneset.extended([_guessed(name, keeps_case) if known.kind == "unknown" else known])
        if phoneset.resolve(label) != (meant := phoneset.aliases.get(name, name)):
            phoneset = replace(phoneset, aliases={**phoneset.aliases, label: meant})
    return phoneset


def _labels(entries: Iterable[Entry]) -> Counter[str]:
    """Counts the labels of a corpus, leaving out pauses."""
    counts = Counter(interval.label.strip() for entry in entries for interval in entry.phones)
    return Counter({label: count for label, count in counts.items() if not is_silence(label)})


def _mixes_case(entry: Entry) -> bool:
    """Says whether a recording's labels have both capitals and small letters, a sign that case tells phones apart."""
    letters = "".join(label for label in _labels([entry]) if not is_noise(label))
    return letters not in (letters.lower(), letters.upper())


def _phone_name(label: str, keeps_case: bool, has_tones: bool) -> str:
    """Returns the phone that a label stands for, without any mark of stress. A tone's digit stays in the name."""
    if is_noise(label):
        return label
    name = unicodedata.normalize("NFC", label.lstrip(STRESS_MARKS) or label)
    name = name if keeps_case else name.lower()
    is_stressed = not has_tones and name[-1] in "012" and _guessed(name[:-1], keeps_case).kind == "vowel"
    return name[:-1] if is_stressed else name


def _declared_phones(corpus: Path) -> dict[str, Phone]:
    """Returns the phones that the corpus's Festvox files declare. They are only hints, so a bad file is skipped."""
    phones: dict[str, Phone] = {}
    for pattern in ("*/festvox/*phoneset.scm", "festvox/*phoneset.scm", "*phoneset.scm"):
        for path in sorted(corpus.glob(pattern)):
            with suppress(FileError):
                phones |= read_festvox_phones(path)
    return phones


def _guessed(symbol: str, is_sampa: bool) -> Phone:
    return guess_phone(symbol, ENGLISH.standard_phoneset, is_sampa)
