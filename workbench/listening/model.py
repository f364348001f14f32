"""What a listening test is made of. All of it is frozen when the test is made.

Projects hold these values as JSON under their fields' names, so no field can be renamed, and a new one needs a default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    OPINION = "mos"
    PREFERENCE = "ab"
    COMPARISON = "cmos"
    ABX = "abx"
    MUSHRA = "mushra"
    TYPING = "typing"


class Source(StrEnum):
    PRESET = "preset"
    NATURAL = "natural"
    FOLDER = "folder"
    ANCHOR = "anchor"


class ReplyKind(StrEnum):
    TEXT = "text"
    NUMBER = "number"
    CHOICE = "choice"


@dataclass(frozen=True)
class Question:
    """A question about the listener, which is asked once, before the instructions."""

    text: str
    kind: ReplyKind = ReplyKind.TEXT
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class System:
    name: str
    source: Source
    detail: str = ""
    """A preset's TOML, a folder's path, or an anchor's cut-off in Hz."""


@dataclass(frozen=True)
class Design:
    name: str
    kind: Kind
    systems: tuple[System, ...]
    sentences: tuple[str, ...]
    scales: tuple[str, ...] = ("overall",)
    """Only an opinion test has more than one."""
    points: int = 5
    """Of an opinion scale."""
    allows_no_preference: bool = False
    reference: str = ""
    """In MUSHRA, the system that is played openly and also hidden among the others."""
    practice_trials: int = 2
    instructions: str = ""
    """Empty for the usual ones, which are filled in when the test is made."""
    seed: int = 0
    expected_listeners: int = 10
    """Only for saying what the test can detect."""
    questions: tuple[Question, ...] = ()
    completion_code: str = ""
    """It is shown to a listener who has answered every trial, unless it is empty."""
    spoken: tuple[str, ...] = ()
    """In a typing test, the words that each sentence is read as. There are none if all are read as they are written."""


@dataclass(frozen=True)
class Stimulus:
    """One system's rendering of one sentence. Only those of presets have costs."""

    system: str
    sentence: int
    duration_s: float
    without: str = ""
    """The utterance that was left out to synthesise it."""
    costs: Mapping[str, float] = field(default_factory=dict)
    """The `mean`, `rms` and `largest` local cost, under its own preset."""
    sub_costs: Mapping[str, float] = field(default_factory=dict)
    """By the weight's dotted key: the unweighted sub-cost, summed over the path and divided by its target rows."""


@dataclass(frozen=True)
class Trial:
    """One screen."""

    sentence: int
    systems: tuple[str, ...]
    """In the order shown: one for an opinion or for typing, A and B for a pair, and all of them for MUSHRA."""
    reference: str = ""
    """X in ABX, and the open reference in MUSHRA."""
    is_practice: bool = False

    @property
    def volume_system(self) -> str:
        """The system by which a listener sets the volume. It is never one of MUSHRA's muffled anchors."""
        return self.reference or self.systems[0]


@dataclass(frozen=True)
class Answer:
    """`values` holds, by kind:

    - opinion: a score from 1 to `points` for each scale;
    - preference: -1 for A, 1 for B, or 0 for neither;
    - comparison: how much better B is than A, from -3 to 3;
    - ABX: -1 if X was taken for A, and 1 if for B;
    - MUSHRA: a score from 0 to 100 for each of the trial's systems;
    - typing: nothing, as what was heard is in `typed`.
    """

    listener: str
    number: int
    """Of the trial in this listener's order, from 0, practice included."""
    trial: Trial
    values: tuple[float, ...] = ()
    typed: str = ""
    seconds: float = 0.0


@dataclass(frozen=True)
class Listener:
    name: str
    order: int
    """Which of the test's orders of trials they get."""
    token: str = ""
    """A remote listener's sitting, which tells a file that was imported before."""
    included: bool | None = None
    """A person's decision, which overrules screening."""
    replies: tuple[str, ...] = ()
    """One for each of the design's questions, empty where it was left open. There are none until they were asked."""


@dataclass(frozen=True)
class ListeningTest:
    key: str
    """Random, and never that of another test."""
    design: Design
    stimuli: tuple[Stimulus, ...]
    rate: int

    def stimulus(self, system: str, sentence: int) -> Stimulus:
        return next(each for each in self.stimuli if (each.system, each.sentence) == (system, sentence))
