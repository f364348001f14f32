"""Pronunciations as users type them: "hh ax0 . l ow1"."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import Pronunciation, Syllable
from workbench.speech.syllables import is_english_onset, syllable_spans
from workbench.text.japanese.kana import format_kana, has_kana, parse_kana
from workbench.text.japanese.morae import is_long_vowel, restore_case

MAX_PRONUNCIATION_PHONES = 500
_SONORITY = {"stop": 0, "affricate": 0, "fricative": 1, "nasal": 2, "liquid": 3, "glide": 4}


def parse_pronunciation(text: str, phoneset: PhoneSet) -> Pronunciation:
    """Read phones between spaces. Stress digits, and full stops between syllables, are optional.

    Japanese may be given in kana instead.
    """
    if phoneset.name == "ja":
        text = _japanese_phones(text, phoneset)
    parts = [part.split() for part in text.split(".") if part.strip()]
    if not parts:
        raise WorkbenchError("a pronunciation needs at least one phone")
    if sum(map(len, parts)) > MAX_PRONUNCIATION_PHONES:
        raise WorkbenchError(f"a pronunciation may have at most {MAX_PRONUNCIATION_PHONES} phones")
    syllables = []
    has_digits = False
    for labels in parts:
        phones, stresses = zip(*(_phone_and_stress(label, phoneset) for label in labels), strict=True)
        has_digits |= any(stress is not None for stress in stresses)
        for start, end in _spans(phones, phoneset) if len(parts) == 1 else [(0, len(phones))]:
            syllables.append(Syllable(phones[start:end], min(filter(None, stresses[start:end]), default=0)))
    if phoneset.name == "en" and not has_digits:
        syllables[0] = Syllable(syllables[0].phones, 1)
    return tuple(syllables)


def format_pronunciation(pronunciation: Pronunciation, phoneset: PhoneSet) -> str:
    """The text that `parse_pronunciation` reads back."""
    shows_stress = phoneset.name == "en" or any(syllable.stress for syllable in pronunciation)
    parts = []
    for syllable in pronunciation:
        labels = list(syllable.phones)
        if shows_stress:
            nuclei = (at for at, phone in enumerate(labels) if phone in phoneset and phoneset[phone].is_nucleus)
            labels[next(nuclei, -1)] += str(syllable.stress)
        parts.append(" ".join(labels))
    return " . ".join(parts)


def as_typed(pronunciation: Pronunciation, phoneset: PhoneSet) -> str:
    """For a person to change: Japanese in kana where those say the same, and all else in phones."""
    return (phoneset.name == "ja" and format_kana(pronunciation)) or format_pronunciation(pronunciation, phoneset)


def _japanese_phones(text: str, phoneset: PhoneSet) -> str:
    if has_kana(text):
        return format_pronunciation(parse_kana(text), phoneset)
    labels = text.split()
    # These capitals are phones in their own right.
    if not all(label.rstrip("012") in ("I", "U", "N", ".") for label in labels):
        labels = restore_case(labels)
    return " ".join(f"{label[0]} {label[0]}".lower() if is_long_vowel(label) else label for label in labels)


def _phone_and_stress(label: str, phoneset: PhoneSet) -> tuple[str, int | None]:
    # In some phone sets a digit is part of a name.
    has_digit = label[-1] in "012" and len(label) > 1 and label not in phoneset and label.lower() not in phoneset
    # An alias such as ah0 goes before the phone without its digit.
    is_plain = has_digit and label[:-1] in phoneset and label.lower() not in phoneset.aliases
    phone = label[:-1] if is_plain else phoneset.resolve(label)
    if phone is None:
        known = " ".join(name for name in phoneset.names if name != SILENCE)
        raise WorkbenchError(f"unknown phone {label[:40]!r}; the phones are: {known}")
    if phone == SILENCE:
        raise WorkbenchError(f"{label!r} is a pause, which cannot be part of a word")
    return phone, int(label[-1]) if has_digit else None


def _spans(phones: Sequence[str], phoneset: PhoneSet) -> list[tuple[int, int]]:
    if phoneset.name == "ja":
        features = (phoneset[name] for name in phones[:-1])
        ends = [at + 1 for at, phone in enumerate(features) if phone.is_nucleus or phone.kind == "geminate"]
        return list(pairwise([0, *ends, len(phones)]))
    nuclei = [at for at, name in enumerate(phones) if phoneset[name].is_nucleus]
    return syllable_spans(phones, nuclei, is_english_onset if phoneset.name == "en" else partial(_rises, phoneset))


def _rises(phoneset: PhoneSet, phones: Sequence[str]) -> bool:
    """Whether consonants grow more sonorous towards the vowel, as an onset's do in most languages."""
    return all(a < b for a, b in pairwise(_SONORITY.get(phoneset[name].kind, 0) for name in phones))
