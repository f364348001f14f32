"""What a text front end makes of a text: words, syllables and phones."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, TypeAlias

from workbench.errors import WorkbenchError

MAX_TONE = 15
TONE_MARK = "^"


class Break(IntEnum):
    """What follows a word."""

    NONE = 0
    PHRASE = 1
    SENTENCE = 2
    QUESTION = 3


@dataclass(frozen=True, slots=True)
class Syllable:
    """A syllable, or in Japanese a mora.

    `stress` is 0 for none, 1 for primary and 2 for secondary. In Japanese it is 0 for a low mora, 1 for the
    accent nucleus and 2 for any other high mora.
    """

    phones: tuple[str, ...]
    stress: int = 0
    tone: int = 0
    """The lexical tone, numbered from 1 to `MAX_TONE` in any way that the language keeps to, or 0 for none."""


Pronunciation: TypeAlias = tuple[Syllable, ...]


def phones_of(pronunciation: Pronunciation) -> list[str]:
    return [phone for syllable in pronunciation for phone in syllable.phones]


def split_tone(typed: str) -> tuple[str, int]:
    """Returns a typed phone without its tone, and the tone or 0. Tone 3 is typed as in "a^3"."""
    match = re.fullmatch(rf"(.+){re.escape(TONE_MARK)}([0-9]{{1,9}})", typed)
    if match and int(match[2]) > MAX_TONE:
        raise WorkbenchError(f"{typed[:40]!r}: tones are numbered from 1 to {MAX_TONE}")
    return (match[1], int(match[2])) if match else (typed, 0)


def respelled(pronunciation: Pronunciation, spell: Callable[[str], str]) -> Pronunciation:
    return tuple(Syllable(tuple(map(spell, each.phones)), each.stress, each.tone) for each in pronunciation)


def pronunciation_to_json(pronunciation: Pronunciation) -> list[Any]:
    """Returns each syllable as its phones and its stress, and then its tone if it has one."""
    return [[list(each.phones), each.stress, *([each.tone] if each.tone else [])] for each in pronunciation]


def pronunciation_from_json(stored: list[Any]) -> Pronunciation:
    return tuple(Syllable(tuple(phones), stress, *tone) for phones, stress, *tone in stored)


def checked_pronunciation(stored: list[Any]) -> Pronunciation:
    """From JSON that anyone may have written. Raises `ValueError` or `TypeError` if it is no pronunciation."""
    syllables = tuple(
        Syllable(tuple(map(str, phones)), int(stress), *map(int, tone)) for phones, stress, *tone in stored
    )
    if not syllables or not all(each.phones and all(each.phones) and 0 <= each.stress <= 2 for each in syllables):
        raise ValueError("not a pronunciation")
    if not all(0 <= each.tone <= MAX_TONE for each in syllables):
        raise ValueError("not a tone")
    return syllables


@dataclass(frozen=True, slots=True)
class Word:
    """A word as it is spoken: "21" gives the words "twenty" and "one"."""

    text: str
    pronunciations: tuple[Pronunciation, ...]
    """At least one, none empty. Synthesis takes the first; a recording may hold any."""
    break_after: Break = Break.NONE
    is_function: bool = False
    starts_group: bool = True
    """Whether it begins an accent phrase, or in English a stress group."""
    guessed: bool = False
    """Whether the pronunciation came from rules rather than a dictionary."""

    def respelled(self, spell: Callable[[str], str]) -> "Word":
        """With each phone as `spell` gives it."""
        return replace(self, pronunciations=tuple(respelled(each, spell) for each in self.pronunciations))


@dataclass(frozen=True, slots=True)
class Reading:
    words: tuple[Word, ...]
    unspoken: tuple[str, ...] = ()
    """Stretches of the text that have no pronunciation."""
