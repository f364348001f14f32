"""Unit schemes. Each says, for half phones given by their context rows, whether a unit may begin there."""

from collections.abc import Callable

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.engine.context import Context
from workbench.engine.targets import Columns
from workbench.speech.phoneset import PhoneSet


def _everywhere(context: Ints, phoneset: PhoneSet) -> Bools:
    return np.ones(len(context), bool)


def _centres(context: Ints, phoneset: PhoneSet) -> Bools:
    return np.asarray(context[:, Context.HALF] == 1)


def _syllabic(context: Ints, phoneset: PhoneSet) -> Bools:
    """Vowel centres, and every boundary except the one that leads into a vowel."""
    is_vowel = phoneset.nuclei[context[:, Context.PHONE]]
    return np.where(context[:, Context.HALF] == 1, is_vowel, ~is_vowel | (context[:, Context.LEFT] == 0))


def _phones(context: Ints, phoneset: PhoneSet) -> Bools:
    """Boundaries, except within a consonant and its vowel; centres of vowels before voicing and of hisses."""
    phone, left, right = (context[:, column] for column in (Context.PHONE, Context.LEFT, Context.RIGHT))
    is_vowel = phoneset.of_kind("vowel")
    at_centre = (is_vowel[phone] & phoneset.voiced[right]) | (phoneset.of_kind("fricative") & ~phoneset.voiced)[phone]
    after_consonant = ~phoneset.nuclei[left] & (left != 0)
    return np.where(context[:, Context.HALF] == 1, at_centre, ~(is_vowel[phone] & after_consonant))


MAY_BEGIN: dict[str, Callable[[Ints, PhoneSet], Bools]] = {
    "halfphone": _everywhere,
    "syllabic": _syllabic,
    "phone": _phones,
    "diphone": _centres,
    "frames": _everywhere,
}


def columns_at(begins: Bools, scheme: str) -> Columns:
    bounds = np.append(np.flatnonzero(np.append(True, begins[1:])), len(begins))
    lone_halves = (np.diff(bounds) == 1) & (scheme == "phone")
    return Columns(bounds, lone_halves)


def unit_name(context: Ints, scheme: str, phoneset: PhoneSet) -> str:
    """The name of the unit whose rows are `context`."""
    first, last = context[0], context[-1]
    left, phone, right = (phoneset.names[int(first[column])] for column in (Context.LEFT, Context.PHONE, Context.RIGHT))
    starts_at_centre, ends_at_centre = first[Context.HALF] == 1, last[Context.HALF] == 0
    two_phones = first[Context.HALF] + len(context) > 2
    if scheme == "frames":
        return phone
    if scheme == "syllabic":
        joiner = "" if phoneset.name == "ja" else "-"
        if starts_at_centre and not two_phones:
            return f"{phone}({'end' if first[Context.RIGHT] == 0 else right})"
        after_vowel = not starts_at_centre and phoneset.nuclei[first[Context.LEFT]]
        return f"({left})" * bool(after_vowel and two_phones) + phone + (joiner + right) * bool(two_phones)
    if two_phones and scheme == "diphone":
        return f"{phone}-{right}"
    opening, closing = "_R" * bool(starts_at_centre), "_L" * bool(ends_at_centre)
    return f"{phone}{opening}-{right}{closing}" if two_phones else phone + opening + closing
