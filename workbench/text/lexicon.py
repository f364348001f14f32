"""Pronunciations as users type them: "hh ax0 . l ow1"."""

from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import TONE_MARK, Pronunciation, Syllable, split_tone
from workbench.text.languages.base import Language

MAX_PRONUNCIATION_PHONES = 500


def parse_pronunciation(text: str, language: Language, phoneset: PhoneSet) -> Pronunciation:
    """Returns the syllables of a pronunciation that is typed as phones between spaces.

    Stress digits, tones (as in "a1^3") and full stops between syllables are optional. A language may also take its own
    script, as Japanese takes kana.
    """
    text = language.typed_as_phones(text, phoneset)
    parts = [part.split() for part in text.split(".") if part.strip()]
    if not parts:
        raise WorkbenchError("a pronunciation needs at least one phone")
    if sum(map(len, parts)) > MAX_PRONUNCIATION_PHONES:
        raise WorkbenchError(f"a pronunciation may have at most {MAX_PRONUNCIATION_PHONES} phones")
    syllables = []
    has_digits = False
    for part in parts:
        labels, tones = zip(*((each, 0) if each in phoneset else split_tone(each) for each in part), strict=True)
        phones, stresses = zip(*(_phone_and_stress(label, phoneset) for label in labels), strict=True)
        has_digits |= any(stress is not None for stress in stresses)
        for start, end in language.syllable_spans(phones, phoneset) if len(parts) == 1 else [(0, len(phones))]:
            stress = min(filter(None, stresses[start:end]), default=0)
            syllables.append(Syllable(phones[start:end], stress, max(tones[start:end])))
    if language.has_word_stress and not has_digits:
        syllables[0] = replace(syllables[0], stress=1)
    return tuple(syllables)


def format_pronunciation(pronunciation: Pronunciation, language: Language, phoneset: PhoneSet) -> str:
    """Returns the phones as a text that `parse_pronunciation` reads back."""
    shows_stress = language.has_word_stress or any(syllable.stress for syllable in pronunciation)
    parts = []
    for syllable in pronunciation:
        labels = list(syllable.phones)
        nucleus = next((at for at, phone in enumerate(labels) if phone in phoneset and phoneset[phone].is_nucleus), -1)
        if shows_stress:
            labels[nucleus] += str(syllable.stress)
        if syllable.tone:
            labels[nucleus] += f"{TONE_MARK}{syllable.tone}"
        parts.append(" ".join(labels))
    return " . ".join(parts)


def as_typed(pronunciation: Pronunciation, language: Language, phoneset: PhoneSet) -> str:
    """Returns a pronunciation for a person to change: in the native script if it can be, or else in phones."""
    return language.in_native_script(pronunciation) or format_pronunciation(pronunciation, language, phoneset)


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
