"""What a growing voice lacks, and the order of prompts that supplies it soonest.

A need is a sound in some context, such as a diphone or a vowel at the end of a question. Needs are weighted by how
often the prompts have them, and each further instance of one is worth less than the last.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.units.context import CONTEXT_WIDTH, Context, is_spoken
from workbench.engine.voice import Voice
from workbench.project.reports.selection import Offers, greedy_order
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Break

_PHONE_S = 0.085
_TAKE_S = 0.3
"""What a prompt costs beyond its phones and pauses. It keeps fragments of a word or two from filling the list."""
_TEST_SHARE = 1.0
"""How much the user's test sentences weigh, all together, against the language at large."""
_NEW_PHONE = 0.1
"""The worth of having a phone at all, whatever its frequency. It is large, so that the voice speaks early."""
_TRIED = 0.5
"""What a recorded sound counts for if the voice lacks it, so that one which the speaker never says is given up."""
_KIND_SHIFT = 48
_PLACE_VALUES = 256 ** np.arange(4, dtype=np.int64)


class Need(IntEnum):
    """The kinds of need."""

    PHONE = 0
    DIPHONE = 1
    STRESS = 2
    """A diphone with the stress and tone of its first phone."""
    TRIPHONE = 3
    WORD = 4
    """A diphone within a certain word, so that common words come to be recorded whole."""
    ENDING = 5
    """A phone in the last syllable of a phrase or a statement."""
    QUESTION = 6
    """A phone in the last syllable of a question."""


_COLUMNS = {
    Need.PHONE: (Context.PHONE,),
    Need.DIPHONE: (Context.PHONE, Context.RIGHT),
    Need.STRESS: (Context.PHONE, Context.RIGHT, Context.STRESS, Context.TONE),
    Need.TRIPHONE: (Context.PHONE, Context.RIGHT, Context.LEFT),
    Need.WORD: (Context.PHONE, Context.RIGHT, Context.WORD_HASH),
    Need.ENDING: (Context.PHONE, Context.STRESS, Context.ENDING),
    Need.QUESTION: (Context.PHONE, Context.STRESS),
}
_WEIGHTS = np.array([0.0, 1.0, 0.5, 1.0, 0.4, 0.15, 0.05])
"""The share of the worth that each kind of need has, in the order of `Need`."""
_FLATTENING = 0.5
"""The power of its frequency by which a need is weighted. Below 1, it allows for prompts being a small sample."""
_REPEAT = 0.25
"""What an instance of a need is worth, as a share of the one before it."""


@dataclass(frozen=True)
class Coverage:
    """How much of what the prompts call for is in the voice."""

    phones: int
    all_phones: int
    diphones: int
    all_diphones: int
    share: float
    """The share of diphones in running text that the voice has, from 0 to 1."""

    def __str__(self) -> str:
        return (
            f"{self.phones} of {self.all_phones} phones and {self.diphones:,} of {self.all_diphones:,} diphones, "
            f"which make up {int(100 * self.share)}% of running text"
        )


class PromptNeeds:
    """The needs that a list of prompts can meet. Sentences are given as the context rows of their phones."""

    def __init__(self, prompts: Sequence[Ints], phoneset: PhoneSet) -> None:
        self._phoneset = phoneset
        keys = [_keys(context) for context in prompts]
        self._keys, numbers, frequencies = np.unique(np.concatenate(keys), return_inverse=True, return_counts=True)
        self._offers = Offers.of(np.split(numbers, np.cumsum([len(each) for each in keys])[:-1]))
        self._frequencies = frequencies.astype(np.float64)
        self._kinds = self._keys >> _KIND_SHIFT
        self._weights = self._weighted(self._frequencies**_FLATTENING)
        self.durations_s: Floats = np.array([_PHONE_S * len(context) + _TAKE_S for context in prompts])
        """About how long each prompt takes to say."""

    def in_sentences(self, sentences: Sequence[Ints]) -> Floats:
        """Counts the instances of each need in some sentences."""
        return self._count(_keys(np.concatenate([np.zeros((0, CONTEXT_WIDTH), np.uint8), *sentences])))

    def in_prompts(self, numbers: Sequence[int]) -> Floats:
        """Counts the instances of each need in the prompts that have these numbers."""
        return self._offers.supply(numbers, len(self._keys))

    def in_voice(self, voice: Voice | None) -> Floats:
        """Counts the usable instances of each need in a voice, whose phone set may differ from that of the prompts."""
        if voice is None or not voice.names:
            return np.zeros(len(self._keys))
        rows = voice.index.rows(voice.first_rows, half=1)
        context = voice.units.context[rows[voice.units.context[rows + 1, Context.USABLE] > 0]]
        ours = np.array([self._phoneset.numbers.get(name, len(self._phoneset)) for name in voice.phoneset.names])
        context[:, : Context.FAR_LEFT] = ours[context[:, : Context.FAR_LEFT]]
        return self._count(_keys(context))

    def met(self, in_voice: Floats, recorded: Sequence[int]) -> Floats:
        """Counts what need not be asked for again, once the prompts with these numbers have joined the voice."""
        return np.asarray(np.maximum(in_voice, _TRIED * self.in_prompts(recorded)))

    def order(self, have: Floats, is_open: Bools, tested: Floats | None = None) -> Iterator[int]:
        """Yields the numbers of the open prompts, starting with the one that adds most for each second that it takes.

        `have` counts what is recorded already, and `tested` what the user's test sentences call for.
        """
        weights = self._weights if tested is None else self._weights + _TEST_SHARE * self._weighted(tested)
        first = _NEW_PHONE * (self._kinds == Need.PHONE)

        def worth(needs: Ints, instances: Floats) -> Floats:
            # The logarithm keeps even a well covered prompt worth something.
            settling = 1 - _REPEAT**instances + 0.05 * np.log1p(instances)
            return np.asarray(weights[needs] * settling + first[needs] * (1 - 0.1**instances))

        return greedy_order(self._offers, worth, have, np.where(is_open, self.durations_s, np.inf))

    def coverage(self, have: Floats) -> Coverage:
        phones, diphones = self._kinds == Need.PHONE, self._kinds == Need.DIPHONE
        counts = (np.count_nonzero(each) for each in (have[phones], phones, have[diphones], diphones))
        had_phones, all_phones, had_diphones, all_diphones = map(int, counts)
        share = np.average(have[diphones] > 0, weights=self._frequencies[diphones])
        return Coverage(had_phones, all_phones, had_diphones, all_diphones, float(share))

    def _weighted(self, frequencies: Floats) -> Floats:
        """Scales the frequencies so that those of each kind add up to the kind's weight."""
        totals = np.maximum(np.bincount(self._kinds, frequencies, len(Need)), 1)
        return np.asarray(frequencies * (_WEIGHTS / totals)[self._kinds])

    def _count(self, keys: Ints) -> Floats:
        """Counts the keys by need, and ignores those that no prompt has."""
        keys, counts = np.unique(keys, return_counts=True)
        places = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.bincount(places, counts * (self._keys[places] == keys), len(self._keys)).astype(np.float64)


def _keys(context: Ints) -> Ints:
    """Returns a number for each need that each phone meets. Its highest part is the kind."""
    spoken = is_spoken(context)
    is_last = spoken & (context[:, Context.TO_PHRASE_END] == 0)
    is_question = context[:, Context.ENDING] == Break.QUESTION
    meeting = {
        Need.DIPHONE: spoken | (context[:, Context.RIGHT] != context[:, Context.PHONE]),
        Need.ENDING: is_last & ~is_question,
        Need.QUESTION: is_last & is_question,
    }
    parts = [
        context[:, columns][meeting.get(kind, spoken)] @ _PLACE_VALUES[: len(columns)] + (kind << _KIND_SHIFT)
        for kind, columns in _COLUMNS.items()
    ]
    return np.concatenate(parts)
