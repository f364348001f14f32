"""Tells a corpus's language, and finds a phone for each of its labels."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.formats.festvox_phoneset import read_festvox_phones
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.project.corpus.listing import Entry
from workbench.speech.phone_symbols import ENGLISH_NOTATIONS, STRESS_MARKS, guess_phone, is_noise, without_marks
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet, is_silence
from workbench.text.english.dictionary import look_up

_SAMPLE_ENTRIES, _SAMPLE_CHARACTERS = 300, 2000
_LABELS_FIT = 0.93
# CMUdict holds so many names and loans that it knows about half the words of a Spanish or German text.
_SURELY_ENGLISH, _PERHAPS_ENGLISH = 0.75, 0.4
_TIMIT_CLOSURES = {f"{stop}cl": stop for stop in "pbtdkg"}
_ONLY_JAPANESE = frozenset({"N", "cl", "CL", "q", "I", "U"})


def detect_language(entries: Sequence[Entry]) -> str:
    """A language whose front end reads the transcripts and whose phones fit the labels, or "none"."""
    sample = entries[:: max(len(entries) // _SAMPLE_ENTRIES, 1)]
    text = " ".join(f"{entry.text} {entry.spoken}"[:_SAMPLE_CHARACTERS] for entry in sample)
    labels = Counter({label: count for label, count in _labels(entries).items() if not is_noise(label)})
    if not labels:
        is_english = _english_share(text) >= _SURELY_ENGLISH
        return "ja" if _is_japanese(text) else "en" if is_english else "none"
    fits_japanese = _fit(labels, builtin_phoneset("ja")) >= _LABELS_FIT
    if _is_japanese(text):
        return "ja" if fits_japanese else "none"
    english = builtin_phoneset("en")
    if _fit(labels, replace(english, aliases={**english.aliases, **_TIMIT_CLOSURES})) >= _LABELS_FIT:
        return "en" if _english_share(text) >= _PERHAPS_ENGLISH else "none"
    if text.strip():
        return "en" if _english_share(text) >= _SURELY_ENGLISH and _english_notation(labels) else "none"
    return "ja" if fits_japanese and labels.keys() & _ONLY_JAPANESE else "none"


def first_phoneset(language: str, entries: Sequence[Entry], corpus: Path) -> PhoneSet:
    """The phone set that a new project starts with."""
    if language == "none" and not _labels(entries):
        raise FileError(
            corpus,
            "no phone labels, and no transcripts in English or Japanese to make them from; supply a label file for "
            "each recording (TextGrid or .lab), or give --language en or ja if the transcripts are in one of those",
        )
    bare = PhoneSet("custom", (SILENT_PHONE,))
    try:
        return covering(bare if language == "none" else builtin_phoneset(language), entries, corpus)
    except WorkbenchError as error:
        raise FileError(corpus, f"its labels name {error}; are they words rather than phones?") from error


def covering(phoneset: PhoneSet, entries: Sequence[Entry], corpus: Path) -> PhoneSet:
    """The phone set with a phone or an alias added for each label that it lacks."""
    labels = _labels(entries)
    if phoneset.name == "en":
        phoneset = _with_aliases(phoneset, _english_notation(labels) or _TIMIT_CLOSURES, labels)
    is_standard = phoneset.name in ("en", "ja")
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
    counts = Counter(interval.label.strip() for entry in entries for interval in entry.phones)
    return Counter({label: count for label, count in counts.items() if not is_silence(label)})


def _fit(labels: Counter[str], phoneset: PhoneSet) -> float:
    return sum(count for label, count in labels.items() if phoneset.resolve(label)) / labels.total()


def _is_japanese(text: str) -> bool:
    """Kanji with no kana at all are more likely Chinese."""
    kana, kanji = len(re.findall("[ぁ-ゖァ-ヺｦ-ﾝ]", text)), len(re.findall("[一-鿿]", text))
    return kana > 0.03 * kanji and kana + kanji > 0.3 * sum(map(str.isalpha, text))


def _english_share(text: str) -> float:
    words = Counter(re.findall(r"[^\W\d_]+(?:'[^\W\d_]+)?", text.lower().replace("’", "'")))
    return sum(count for word, count in words.items() if look_up(word)) / words.total() if words else 1.0


def _english_notation(labels: Counter[str]) -> Mapping[str, str]:
    """The table of IPA or SAMPA if the labels are in either; otherwise an empty one."""

    def known(table: Mapping[str, str]) -> int:
        return sum(count for label, count in labels.items() if without_marks(label) in table or is_noise(label))

    best = max(ENGLISH_NOTATIONS, key=known)
    fit = known(best) / max(labels.total(), 1)
    return best if fit >= _LABELS_FIT and fit > _fit(labels, builtin_phoneset("en")) else {}


def _with_aliases(phoneset: PhoneSet, table: Mapping[str, str], labels: Iterable[str]) -> PhoneSet:
    meanings = {label: table.get(without_marks(label), "") for label in sorted(labels) if label not in phoneset}
    added = {label: name for label, name in meanings.items() if name in phoneset}
    return replace(phoneset, aliases={**added, **phoneset.aliases})


def _mixes_case(entry: Entry) -> bool:
    """Where case tells phones apart, one recording's labels have both."""
    letters = "".join(label for label in _labels([entry]) if not is_noise(label))
    return letters not in (letters.lower(), letters.upper())


def _phone_name(label: str, keeps_case: bool, has_tones: bool) -> str:
    if is_noise(label):
        return label
    name = label.lstrip(STRESS_MARKS) or label
    name = name if keeps_case else name.lower()
    is_stressed = not has_tones and name[-1] in "012" and _guessed(name[:-1], keeps_case).kind == "vowel"
    return name[:-1] if is_stressed else name


def _declared_phones(corpus: Path) -> dict[str, Phone]:
    """Only a source of hints, so a file that cannot be read is passed over."""
    phones: dict[str, Phone] = {}
    for pattern in ("*/festvox/*phoneset.scm", "festvox/*phoneset.scm", "*phoneset.scm"):
        for path in sorted(corpus.glob(pattern)):
            with suppress(FileError):
                phones |= read_festvox_phones(path)
    return phones


def _guessed(symbol: str, is_sampa: bool) -> Phone:
    return guess_phone(symbol, builtin_phoneset("en"), is_sampa)
