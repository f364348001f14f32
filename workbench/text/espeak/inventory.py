"""Makes a phone set from the phones that espeak-ng says for a corpus."""

from collections import Counter
from collections.abc import Iterable

from workbench.speech.phone_symbols import ipa_phone, without_marks
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet, phone_distance

_FEWEST_USES = 5
_PHONES_PER_USE = 500
"""A small corpus asks for fewer uses, one for every so many of its phones, or it would be left with hardly any."""


def corpus_phoneset(name: str, native: Counter[str], loaned: Counter[str]) -> PhoneSet:
    """Returns the phones that native words use often enough to be modelled. Each other is an alias of the nearest."""
    if native.total() < loaned.total():
        native = native + loaned
    fewest = min(_FEWEST_USES, native.total() / _PHONES_PER_USE)
    kept = [ipa_phone(phone) for phone in sorted(native) if native[phone] >= fewest]
    merged = sorted((native + loaned).keys() - {phone.name for phone in kept})
    return PhoneSet(name, (SILENT_PHONE, *kept), {phone: nearest_phone(phone, kept) for phone in merged})


def nearest_phone(symbol: str, among: Iterable[Phone]) -> str:
    """Returns the phone that is most like an IPA symbol. Of equals, it is the one whose letters differ least."""
    wanted = ipa_phone(symbol)

    def unlikeness(other: Phone) -> tuple[float, bool, int]:
        has_other_letters = without_marks(other.name) != without_marks(symbol)
        return round(phone_distance(wanted, other), 3), has_other_letters, len(set(symbol) ^ set(other.name))

    return min(among, key=unlikeness).name
