"""Unit schemes: the ways in which speech can be divided into units.

Except for frames, every unit is a run of half phones. A scheme is therefore little more than a rule that says at which
half phones a unit may begin.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.engine.settings import UnitSettings
from workbench.engine.targets.table import Columns
from workbench.engine.units.context import Context
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.text.languages.base import Language


class CandidateSource(Enum):
    """Where the candidates for a sentence are looked up."""

    HALF_PHONES = auto()
    """The table of all half phones in the corpus."""
    DIPHONE_DICTIONARY = auto()
    """The same table, narrowed to one instance of each diphone."""
    FRAMES = auto()
    """The index of all 5 ms frames, which pays no heed to the labels."""


@dataclass(frozen=True)
class Scheme:
    """One way to divide speech into units. Both functions take the context rows of half phones."""

    may_begin: Callable[[Ints, PhoneSet], Bools]
    """Says for each row whether a unit may begin there."""
    unit_name: Callable[[Ints, Language, PhoneSet], str]
    """Names the one unit that the rows make up."""
    source: CandidateSource = CandidateSource.HALF_PHONES
    lone_halves_need_neighbour: bool = False
    """Whether a unit of one half phone must continue its recording on at least one side."""

    def columns(self, begins: Bools) -> Columns:
        """Groups the rows into the lattice's columns, with a new one wherever `begins` is true."""
        bounds = np.append(np.flatnonzero(np.append(True, begins[1:])), len(begins))
        return Columns(bounds, (np.diff(bounds) == 1) & self.lone_halves_need_neighbour)

    def divide(self, context: Ints, phoneset: PhoneSet) -> Columns:
        """Groups half phones into the units of this scheme."""
        return self.columns(self.may_begin(context, phoneset))


def _everywhere(context: Ints, phoneset: PhoneSet) -> Bools:
    return np.ones(len(context), bool)


def _boundaries(context: Ints, phoneset: PhoneSet) -> Bools:
    return np.asarray(context[:, Context.HALF] == 0)


def _centres(context: Ints, phoneset: PhoneSet) -> Bools:
    return np.asarray(context[:, Context.HALF] == 1)


def _syllabic(context: Ints, phoneset: PhoneSet) -> Bools:
    """A unit begins at each vowel's centre, and at each phone boundary that does not lead from speech into a vowel."""
    is_vowel = phoneset.nuclei[context[:, Context.PHONE]]
    after_pause = context[:, Context.LEFT] == SILENCE_NUMBER
    return np.where(context[:, Context.HALF] == 1, is_vowel, ~is_vowel | after_pause)


def _phones(context: Ints, phoneset: PhoneSet) -> Bools:
    """A unit begins at each phone boundary, except the one between a consonant and the vowel that follows it.

    One also begins at the centre of an unvoiced fricative, and of a vowel that comes before a voiced phone.
    """
    phone, left, right = (context[:, column] for column in (Context.PHONE, Context.LEFT, Context.RIGHT))
    is_vowel = phoneset.of_kind("vowel")
    at_centre = (is_vowel[phone] & phoneset.voiced[right]) | (phoneset.of_kind("fricative") & ~phoneset.voiced)[phone]
    after_consonant = ~phoneset.nuclei[left] & (left != SILENCE_NUMBER)
    return np.where(context[:, Context.HALF] == 1, at_centre, ~(is_vowel[phone] & after_consonant))


def _phone_names(context: Ints, phoneset: PhoneSet) -> list[str]:
    """Returns the names of the phone before a unit, of the unit's first phone, and of the phone after that."""
    return [phoneset.names[int(context[0, column])] for column in (Context.LEFT, Context.PHONE, Context.RIGHT)]


def _spans_two_phones(context: Ints) -> bool:
    return bool(context[0, Context.HALF] + len(context) > 2)


def _name_by_halves(context: Ints, language: Language, phoneset: PhoneSet) -> str:
    """Names a unit by the half phones at its ends.

    `a_L` is the left half of /a/, `a_R` its right half, and `t-a_L` all of /t/ with the left half of /a/.
    """
    _, phone, right = _phone_names(context, phoneset)
    opening, closing = "_R" * bool(context[0, Context.HALF] == 1), "_L" * bool(context[-1, Context.HALF] == 0)
    return f"{phone}{opening}-{right}{closing}" if _spans_two_phones(context) else phone + opening + closing


def _diphone_name(context: Ints, language: Language, phoneset: PhoneSet) -> str:
    _, phone, right = _phone_names(context, phoneset)
    return f"{phone}-{right}" if _spans_two_phones(context) else _name_by_halves(context, language, phoneset)


def _syllabic_name(context: Ints, language: Language, phoneset: PhoneSet) -> str:
    """Names a syllabic unit.

    A phone in brackets is context and no part of the unit: `i(w)` is the end of an /i/ that comes before /w/.
    """
    left, phone, right = _phone_names(context, phoneset)
    starts_at_centre = context[0, Context.HALF] == 1
    if not _spans_two_phones(context):
        following = "end" if context[0, Context.RIGHT] == SILENCE_NUMBER else right
        return f"{phone}({following})" if starts_at_centre else phone
    after_vowel = not starts_at_centre and phoneset.nuclei[context[0, Context.LEFT]]
    return f"({left})" * bool(after_vowel) + phone + language.phone_joiner + right


def _first_phone(context: Ints, language: Language, phoneset: PhoneSet) -> str:
    return phoneset.names[int(context[0, Context.PHONE])]


WHOLE_PHONES = Scheme(_boundaries, _first_phone)
"""Presets do not offer this scheme. It serves for counting phones."""
FRAMES = Scheme(_everywhere, _first_phone, CandidateSource.FRAMES)
SCHEMES = {
    "halfphone": Scheme(_everywhere, _name_by_halves),
    "syllabic": Scheme(_syllabic, _syllabic_name),
    "phone": Scheme(_phones, _name_by_halves, lone_halves_need_neighbour=True),
    "diphone": Scheme(_centres, _diphone_name),
    "frames": FRAMES,
}
"""The schemes under the names that the setting `units.scheme` takes."""


def candidate_source(settings: UnitSettings) -> CandidateSource:
    """Returns where these settings take candidates from. `one_instance` means nothing for frames."""
    source = SCHEMES[settings.scheme].source
    is_narrowed = settings.one_instance and source is CandidateSource.HALF_PHONES
    return CandidateSource.DIPHONE_DICTIONARY if is_narrowed else source
