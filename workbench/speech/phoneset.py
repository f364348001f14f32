"""A language's phones and their features."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.errors import WorkbenchError

SILENCE = "pau"
SILENCE_NUMBER = 0
"""The number of the pause in every phone set."""
MAX_PHONES = 250
KINDS = ("silence", "vowel", "stop", "affricate", "fricative", "nasal", "liquid", "glide", "geminate", "unknown")
PLACES = ("", "labial", "labiodental", "dental", "alveolar", "postalveolar", "palatal", "velar", "glottal")
_SILENCE_SPELLINGS = frozenset({"", "pau", "sil", "sp", "h#", "silb", "sile", "ssil", "<sil>", "_", "#"})
# Each kind's place on a line from closed to open: neighbours on it stand in for each other best.
_OPENNESS = {"stop": 0.0, "geminate": 0.1, "affricate": 0.2, "fricative": 0.35, "nasal": 0.6, "liquid": 0.8}


def is_silence(label: str) -> bool:
    return label.strip().lower() in _SILENCE_SPELLINGS


@dataclass(frozen=True, slots=True)
class Phone:
    name: str
    kind: str = "unknown"
    voiced: bool = True
    place: str = ""
    height: float = 0.5
    """Of the tongue in a vowel or glide: 0 is low and 1 high."""
    backness: float = 0.5
    rounded: bool = False
    long: bool = False
    palatalised: bool = False
    syllabic: bool = False
    """A consonant that counts as a vowel, such as the Japanese moraic nasal."""

    @property
    def is_nucleus(self) -> bool:
        return self.kind == "vowel" or self.syllabic


SILENT_PHONE = Phone(SILENCE, "silence", voiced=False)


def phone_distance(a: Phone, b: Phone) -> float:
    """How unlike two phones are: 0 for the same one, and from 0.2 to 1 for others."""
    if a.name == b.name:
        return 0.0
    if {a.kind, b.kind} & {"silence", "unknown"}:
        return 1.0
    gap = 0.2 + 0.15 * (a.voiced != b.voiced) + 0.08 * (a.palatalised != b.palatalised) + 0.05 * (a.long != b.long)
    if a.kind != b.kind:
        gap += 0.15 + 0.5 * abs(_OPENNESS.get(a.kind, 1.0) - _OPENNESS.get(b.kind, 1.0))
    if {a.kind, b.kind} <= {"vowel", "glide"}:
        gap += 0.3 * abs(a.height - b.height) + 0.4 * abs(a.backness - b.backness) + 0.1 * (a.rounded != b.rounded)
    elif "vowel" in (a.kind, b.kind):
        gap += 0.3
    elif a.place != b.place:
        gap += 0.1 + 0.04 * abs(PLACES.index(a.place) - PLACES.index(b.place))
    return min(gap, 1.0)


@dataclass(frozen=True)
class PhoneSet:
    """Phones by number. Silence is always number 0."""

    name: str
    phones: tuple[Phone, ...]
    aliases: Mapping[str, str] = field(default_factory=dict)
    """Other spellings, each with the phone it stands for."""

    def __post_init__(self) -> None:
        if len(self.phones) > MAX_PHONES:
            raise WorkbenchError(f"{len(self.phones)} different phones; the limit is {MAX_PHONES}")

    def __hash__(self) -> int:
        return hash((self.name, len(self.phones)))

    def __len__(self) -> int:
        return len(self.phones)

    def __contains__(self, name: str) -> bool:
        return name in self.numbers

    def __getitem__(self, name: str) -> Phone:
        return self.phones[self.numbers[name]]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(phone.name for phone in self.phones)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def distances(self) -> Floats:
        """(phones, phones) of `phone_distance`."""
        return np.array([[phone_distance(a, b) for b in self.phones] for a in self.phones], np.float32)

    @cached_property
    def kinds(self) -> Ints:
        """Each phone's index into `KINDS`."""
        return np.array([KINDS.index(phone.kind) for phone in self.phones])

    @cached_property
    def voiced(self) -> Bools:
        return np.array([phone.voiced for phone in self.phones])

    @cached_property
    def nuclei(self) -> Bools:
        return np.array([phone.is_nucleus for phone in self.phones])

    def of_kind(self, *kinds: str) -> Bools:
        return np.asarray(np.array([kind in kinds for kind in KINDS])[self.kinds])

    def encode(self, names: Iterable[str]) -> Ints:
        return np.array([self.numbers[name] for name in names], np.int64)

    def resolve(self, label: str) -> str | None:
        """The phone that a label means, whatever its case, stress digit, Unicode form or spelling of silence."""
        if label in self.numbers:
            return label
        label = label.strip()
        bare = re.sub(r"[012]$", "", label) or label
        spellings = (label, label.lower(), bare, bare.lower())
        recomposed = (unicodedata.normalize(form, each) for each in spellings for form in ("NFC", "NFD"))
        for spelling in (*spellings, *recomposed):
            if spelling in self:
                return spelling
            if spelling in self.aliases:
                return self.aliases[spelling]
        return SILENCE if is_silence(label) else None

    def nearest(self, name: str, among: Iterable[str]) -> str:
        """The phone of `among` that is most like `name`."""
        return min(among, key=lambda other: (phone_distance(self[name], self[other]), other))

    def extended(self, phones: Iterable[Phone]) -> "PhoneSet":
        return replace(self, phones=self.phones + tuple(phone for phone in phones if phone.name not in self))
