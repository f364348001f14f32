"""One sentence of plain text, with whatever its markup asked for. Places are numbers of characters in that text."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Style:
    """How some words are to be delivered, compared with how the voice would say them unasked."""

    rate: float = 1.0
    pitch: float = 1.0
    pitch_hz: float = 0.0
    """The median F0 becomes the speaker's times `pitch`, plus this."""
    pitch_range: float = 1.0
    gain: float = 1.0
    emphasis: str = "none"


@dataclass(frozen=True)
class Styled:
    start: int
    end: int
    style: Style


@dataclass(frozen=True)
class Pronounced:
    """A stretch that is said as one word, in the phones that are given. With none it is a letter, said by its name."""

    start: int
    end: int
    phones: str = ""
    alphabet: str = ""


@dataclass(frozen=True)
class Pause:
    """A pause of a given length in place of the voice's own. A length of 0 forbids one."""

    at: int
    seconds: float


@dataclass(frozen=True)
class Mark:
    at: int
    name: str
    is_before_pause: bool = False
    """Whether it is reached when the word before it ends, rather than when the next one begins."""


@dataclass(frozen=True)
class Sentence:
    """The text of a sentence without tags, and its markup."""

    text: str
    offset: int = field(default=0, compare=False)
    """Where a sentence of plain text begins in the input."""
    origins: Sequence[tuple[int, int]] = field(default=(), repr=False, compare=False)
    """For SSML, the stretch of the input that gave each character."""
    styles: tuple[Styled, ...] = ()
    pronounced: tuple[Pronounced, ...] = ()
    pauses: tuple[Pause, ...] = ()
    marks: tuple[Mark, ...] = ()
    notices: tuple[str, ...] = ()

    @property
    def changes_sound(self) -> bool:
        """Whether it is spoken otherwise than its text alone would be."""
        return bool(self.styles or self.pronounced or self.pauses)

    def in_input(self, start: int, end: int) -> tuple[int, int]:
        """Returns the stretch of the whole input that gave a stretch of this sentence."""
        if not self.origins:
            return self.offset + start, self.offset + end
        return self.origins[start][0], self.origins[end - 1][1]

    def style_at(self, start: int, end: int) -> Style:
        """Returns the style of the word in this place. Of several, it is the one that covers most of the word."""
        covering = [each for each in self.styles if each.start < end and start < each.end]
        return (
            max(covering, key=lambda each: min(each.end, end) - max(each.start, start)).style if covering else Style()
        )

    def after(self, unspoken: "Sentence") -> "Sentence":
        """Returns this sentence with the marks and the longest pause of one before it that could not be spoken."""
        marks = tuple(replace(mark, at=0) for mark in unspoken.marks)
        pauses = tuple(Pause(0, each) for each in sorted(pause.seconds for pause in unspoken.pauses)[-1:])
        return replace(self, marks=marks + self.marks, pauses=pauses + self.pauses)
