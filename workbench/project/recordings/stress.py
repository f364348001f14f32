"""The syllables of a labelled recording, and the stress that a person gave some of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.transcription import NO_WORD, Transcription
from workbench.text.matching import Match

_REACH_S = 0.3
"""How far a syllable may move, by edits or by a new alignment, and still be known by its word."""


class StressMark(NamedTuple):
    """The stress that a person gave one syllable. The fields are stored in this order."""

    stress: int
    start: int
    """Where the syllable's vowel began when the mark was made, in samples. `end` is where it ended."""
    end: int
    place: str
    """The syllable's `LabelledSyllable.place` at that time."""


@dataclass(frozen=True, slots=True)
class LabelledSyllable:
    """A syllable of a recording, or in Japanese a mora. It holds the phones from `first` up to `stop`."""

    first: int
    stop: int
    word: int
    stress: int
    vowel: tuple[int, int]
    """The samples of its nucleus, or of the whole syllable if it has none."""
    place: str
    """Its word and its place there, such as "record 2/2". It is empty if the recording has no words."""

    def marked(self, stress: int) -> StressMark:
        return StressMark(stress, *self.vowel, self.place)


def syllables_of(transcription: Transcription, bounds: Sequence[int], phoneset: PhoneSet) -> list[LabelledSyllable]:
    """Returns the syllables in order. `bounds` has the phones' boundaries in samples."""
    tokens, found = transcription.tokens, []
    is_nucleus = phoneset.nuclei[phoneset.encode(transcription.phones)].tolist()
    runs = (list(run) for _, run in groupby(range(len(tokens)), lambda at: tokens[at].syllable))
    spoken = (run for run in runs if tokens[run[0]].phone != SILENCE)
    for word, of_word in groupby(spoken, lambda run: tokens[run[0]].word):
        parts = list(of_word)
        for number, run in enumerate(parts, 1):
            core = [at for at in run if is_nucleus[at]] or run
            place = "" if word == NO_WORD else f"{transcription.words[word].text} {number}/{len(parts)}"
            vowel = bounds[core[0]], bounds[core[-1] + 1]
            found.append(LabelledSyllable(run[0], run[-1] + 1, word, tokens[run[0]].stress, vowel, place))
    return found


def syllable_marked(mark: StressMark, syllables: Sequence[LabelledSyllable], rate: int) -> int | None:
    """Returns the number of the syllable that a mark belongs to now, or None if that syllable is gone.

    It is the same syllable of the same word nearby, so the mark follows when boundaries move. Failing that, as when
    the word was respelled or there are no words, it is the syllable whose vowel overlaps the marked vowel most.
    """
    overlaps = [min(each.vowel[1], mark.end) - max(each.vowel[0], mark.start) for each in syllables]
    near = [at for at, overlap in enumerate(overlaps) if overlap > -_REACH_S * rate]
    same = [at for at in near if mark.place and syllables[at].place == mark.place]
    return max(same or [at for at in near if overlaps[at] > 0], key=overlaps.__getitem__, default=None)


def restressed(
    match: Match, marks: Sequence[StressMark], bounds: Sequence[int], phoneset: PhoneSet, rate: int
) -> Match:
    """Returns a match in which each marked syllable has the stress of its mark."""
    if not marks:
        return match
    syllables, tokens = syllables_of(match.transcription, bounds, phoneset), list(match.transcription.tokens)
    for mark in marks:
        if (number := syllable_marked(mark, syllables, rate)) is not None:
            for at in range(syllables[number].first, syllables[number].stop):
                tokens[at] = tokens[at]._replace(stress=mark.stress)
    return replace(match, transcription=replace(match.transcription, tokens=tuple(tokens)))
