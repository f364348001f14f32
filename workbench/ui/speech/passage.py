"""A few spoken sentences end to end: what the lattice shows at one time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.pipeline import Request
from workbench.engine.waveform.synthesis import Synthesis
from workbench.text.languages.base import Language
from workbench.text.ssml.sentence import Sentence
from workbench.text.ssml.splitting import sentences_of

PAGE_CHARACTERS = 600


def pages_of(text: str, language: Language) -> Iterator[list[Sentence]]:
    """Yields the sentences of plain text or SSML, about a paragraph of them at a time."""
    page: list[Sentence] = []
    for sentence in sentences_of(text, language):
        if page and sum(len(each.text) for each in page) + len(sentence.text) > PAGE_CHARACTERS:
            yield page
            page = []
        page.append(sentence)
    if page:
        yield page


@dataclass(frozen=True)
class Cell:
    """A candidate, by its column in the passage and its number in that sentence's pool."""

    column: int
    candidate: int


@dataclass(frozen=True, eq=False)
class Passage:
    requests: tuple[Request, ...]
    sentences: tuple[Synthesis, ...]
    notices: tuple[str, ...] = ()

    @property
    def rate(self) -> int:
        return self.sentences[0].rate

    @cached_property
    def samples(self) -> Floats:
        return np.concatenate([sentence.samples for sentence in self.sentences])

    @cached_property
    def starts_s(self) -> Floats:
        """Of each sentence, and the end of the last."""
        return np.cumsum([0.0, *(sentence.duration_s for sentence in self.sentences)])

    @cached_property
    def first_columns(self) -> Ints:
        return np.cumsum([0, *(len(sentence.path.candidates) for sentence in self.sentences)])

    @cached_property
    def bounds_s(self) -> Floats:
        """(columns + 1,)."""
        parts = [
            start_s + each.unit_bounds_s[:-1] for start_s, each in zip(self.starts_s, self.sentences, strict=False)
        ]
        return np.concatenate([*parts, self.starts_s[-1:]])

    @cached_property
    def chosen(self) -> Ints:
        return np.concatenate([sentence.path.candidates for sentence in self.sentences])

    @cached_property
    def joined(self) -> Bools:
        return np.concatenate([sentence.path.joined for sentence in self.sentences])

    @cached_property
    def join_costs(self) -> Floats:
        return np.concatenate([sentence.path.join_costs for sentence in self.sentences])

    @cached_property
    def local_costs(self) -> Floats:
        return np.concatenate([sentence.path.local_costs for sentence in self.sentences])

    @cached_property
    def run_bounds(self) -> Ints:
        """The columns where unbroken runs begin, and the column count."""
        return np.union1d(np.flatnonzero(self.joined), self.first_columns)

    @cached_property
    def sources(self) -> Ints:
        return np.concatenate([sentence.path.sources for sentence in self.sentences])

    def sentence_number(self, column: int) -> int:
        return int(np.searchsorted(self.first_columns, column, side="right")) - 1

    def locate(self, column: int) -> tuple[Synthesis, int]:
        """A column's sentence, and its number there."""
        number = self.sentence_number(column)
        return self.sentences[number], column - int(self.first_columns[number])

    def column_at(self, time_s: float) -> int:
        return int(np.clip(np.searchsorted(self.bounds_s, time_s, side="right") - 1, 0, len(self.chosen) - 1))

    def chosen_cell(self, column: int) -> Cell:
        return Cell(column, int(self.chosen[column]))

    def has_same_words(self, other: "Passage | None") -> bool:
        return other is not None and [each.text for each in self.requests] == [each.text for each in other.requests]

    def changed_from(self, other: "Passage | None") -> Bools:
        """The columns whose unit the other passage, if it says the same, does not use."""
        if other is None or not self.has_same_words(other):
            return np.zeros(len(self.chosen), bool)
        return ~np.isin(self.sources, other.sources)

    @cached_property
    def phone_bounds_s(self) -> Floats:
        parts = [
            start_s + each.phone_bounds_s[:-1] for start_s, each in zip(self.starts_s, self.sentences, strict=False)
        ]
        return np.concatenate([*parts, self.starts_s[-1:]])

    def same_moment_s(self, other: "Passage", time_s: float) -> float:
        """Where this passage is when the other is at `time_s`."""
        if len(self.phone_bounds_s) != len(other.phone_bounds_s):
            return float(time_s * self.starts_s[-1] / other.starts_s[-1])
        return float(np.interp(time_s, other.phone_bounds_s, self.phone_bounds_s))

    def phone_at(self, time_s: float) -> tuple[int, int]:
        """The sentence's number, and the phone's in it."""
        number = self.sentence_number(self.column_at(time_s))
        bounds_s = self.starts_s[number] + self.sentences[number].phone_bounds_s
        return number, int(np.clip(np.searchsorted(bounds_s, time_s, side="right") - 1, 0, len(bounds_s) - 2))

    def first_difference_s(self, other: "Passage | None") -> float | None:
        if other is None or not self.has_same_words(other):
            return 0.0
        shared = min(len(self.samples), len(other.samples))
        differs = np.append(self.samples[:shared] != other.samples[:shared], len(self.samples) != len(other.samples))
        return float(np.argmax(differs)) / self.rate if differs.any() else None
