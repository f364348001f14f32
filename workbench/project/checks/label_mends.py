"""Finds the smallest change to the labels around a suspect phone that makes them clearly likelier.

Each possible mend has a gain, which is how much it raises the logarithm of the labels' probability. That has three
parts: the sound under the aligner's models, the phones' lengths, and how often the speaker's labels depart from the
dictionary in that way.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from workbench.align.states import NO_CONTEXT, States, edge_samples, frame_edges, longest_edges
from workbench.arrays import Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.project.checks.evidence import Evidence, Norms
from workbench.project.checks.suggestion import Mend, Suggestion
from workbench.speech.phoneset import SILENCE, SILENCE_NUMBER

_SOUND_WEIGHT = 0.1
"""Neighbouring frames share most of their samples, so their log-likelihoods overstate the evidence."""
_LEAST_GAIN = 2.0
_FURTHER_CHANGE = 7.0
"""What a mend must gain in addition to move a second boundary, or to add or remove a pause."""
_LEAST_MOVE_FRAMES, _FEWEST_FRAMES, _SHORTEST_PAUSE_FRAMES = 3, 3, 12
_REACH_FRAMES = 400
"""A mend looks no further than this from the suspect phone's boundaries, so that a long pause costs no time."""
_LONGEST_RUN = 6
_NEAR_PHONE, _USUAL_SHARE = 0.45, 0.02


@dataclass(frozen=True)
class LabelMend:
    gain: float
    suggestion: Suggestion


@dataclass(frozen=True, eq=False)
class _Scorer:
    """Scores some phones between any frames from `first` on. `running` has the summed log-likelihoods of each state."""

    first: int
    running: Floats
    longest_edges: Ints

    def sound(self, place: int, start: int | Ints, end: int | Ints) -> Floats:
        """Returns the weighted log-likelihood of the phone in a place, parted into states as it is in training."""
        start, end = start - self.first, end - self.first
        edge = np.minimum((end - start + 1) // 3, self.longest_edges[place])
        inner_start, inner_end = start + edge, end - edge
        onset, middle, offset = self.running[3 * place : 3 * place + 3]
        total = onset[inner_start] - onset[start] + offset[end] - offset[inner_end]
        return np.asarray(_SOUND_WEIGHT * (total + middle[inner_end] - middle[inner_start]))

    def sound_between(self, edges: Ints) -> float:
        """Returns the sum of `sound` over all the phones, when these frames part them."""
        total, item = 0.0, self.running.item
        spans = pairwise((edges - self.first).tolist())
        # Plain numbers are several times as quick as arrays of one value.
        for place, ((start, end), longest) in enumerate(zip(spans, self.longest_edges.tolist(), strict=True)):
            edge, onset, middle, offset = min((end - start + 1) // 3, longest), *range(3 * place, 3 * place + 3)
            outer = item(onset, start + edge) - item(onset, start) + item(offset, end) - item(offset, end - edge)
            total += _SOUND_WEIGHT * (outer + item(middle, end - edge) - item(middle, start + edge))
        return total


class LabelMender:
    """Finds mends for the phones of one utterance. Phones and boundaries are given by their positions in the labels."""

    def __init__(self, evidence: Evidence, norms: Norms) -> None:
        self._evidence, self._norms, self._labels = evidence, norms, evidence.utterance.labels
        self._phones = evidence.phones
        self._edges = frame_edges(self._labels, evidence.utterance.rate, len(evidence.utterance.analysis.frames))
        # Neighbouring suspects share boundaries, so they ask the same questions.
        self._moves: dict[tuple[int, int], list[LabelMend]] = {}
        self._scorers: dict[tuple[bytes, int, int, int, int], _Scorer] = {}

    def best(self, phone: int) -> LabelMend | None:
        """Returns the mend with the highest gain, or None if none gains enough to be likely."""
        self._scorers.clear()
        mends = [
            *self._moved(phone, phone + 1),
            *self._moved(phone + 1, phone + 2),
            *self._moved_together(phone),
            *self._relabelled(phone),
            *self._pause_removed(phone),
            *self._pause_added(phone),
        ]
        best = max(mends, key=lambda mend: mend.gain, default=None)
        if not (best and best.gain >= _LEAST_GAIN):
            return None
        return LabelMend(best.gain, best.suggestion.made_for(self._evidence.utterance))

    def _moved(self, first: int, stop: int) -> list[LabelMend]:
        if (first, stop) not in self._moves:
            self._moves[first, stop] = list(self._find_move(first, stop))
        return self._moves[first, stop]

    def _find_move(self, first: int, stop: int) -> Iterator[LabelMend]:
        """Yields the best places for a range of boundaries, unless they are there already."""
        if first < 1 or stop > len(self._phones):
            return
        places, old = range(first - 1, stop), self._edges[first:stop]
        phones = self._phones[first - 1 : stop]
        # Nothing in the sound parts two phones that are the same.
        if (phones[1:] == phones[:-1]).any() or not (parted := self._parted(places, first - 1, stop)):
            return
        score, edges = parted
        moves = edges - old
        first_stays, last_stays = (np.abs(moves[[0, -1]]) < _LEAST_MOVE_FRAMES).tolist()
        if first_stays or last_stays:
            if first + first_stays < stop - last_stays:
                yield from self._moved(first + first_stays, stop - last_stays)
            return
        samples, names = self._samples(edges), self._labels.phones[first - 1 : stop]
        summary = f"Move {len(old)} boundaries in {' '.join(names)}"
        if len(old) == 1:
            move_ms = 1000 * (samples[0] - self._labels.bounds[first]) / self._evidence.utterance.rate
            summary = f"Move {'–'.join(names)} {abs(move_ms):.0f} ms {'later' if move_ms > 0 else 'earlier'}"
        gain = score - self._present(first - 1, stop) - _FURTHER_CHANGE * (len(old) - 1) ** 0.5
        yield self._mend(gain, summary, first - 1, stop, samples, names)

    def _moved_together(self, phone: int) -> Iterator[LabelMend]:
        """Yields a mend for the run of boundaries around a phone that forced alignment would move."""
        first, stop = phone + int(not self._is_moved[phone]), phone + 1 + int(self._is_moved[phone + 1])
        while first < stop < first + _LONGEST_RUN and (self._is_moved[first - 1] or self._is_moved[stop]):
            first, stop = (first - 1, stop) if self._is_moved[first - 1] else (first, stop + 1)
        if stop - first > 1:
            yield from self._moved(first, stop)

    @cached_property
    def _is_moved(self) -> list[bool]:
        evidence = self._evidence
        moves = np.abs(evidence.assessment.boundaries - evidence.bounds) * FRAMES_PER_S / evidence.utterance.rate
        return list((moves > _LEAST_MOVE_FRAMES).tolist())

    def _relabelled(self, phone: int) -> Iterator[LabelMend]:
        """Yields other names: the dictionary's, those that are usual in its place, and that of the best fit."""
        evidence, own = self._evidence, int(self._phones[phone])
        heard, expected = int(evidence.assessment.heard[phone]), int(evidence.dictionary[phone])
        first, stop = max(phone - 1, 0), min(phone + 2, len(self._phones))
        usual = np.log(self._norms.substitution_share[expected])
        if phone in evidence.chosen_phones or not evidence.utterance.words:
            usual, expected = -_FURTHER_CHANGE * (np.arange(len(usual)) != own), own
        # Sound that is like a neighbour, or nothing like the word, tells of a wrong boundary or a dropped phone.
        is_near = evidence.utterance.speaker.phoneset.distances[expected] <= _NEAR_PHONE
        variants = {heard, *np.flatnonzero(usual > np.log(_USUAL_SHARE)).tolist()} - set(
            self._phones[first:stop].tolist()
        )
        is_free = expected == SILENCE_NUMBER or phone in evidence.chosen_phones or not evidence.utterance.words
        others = sorted({expected, *(each for each in variants if is_free or is_near[each])} - {own, SILENCE_NUMBER})
        if not others or self._edges[phone + 1] - self._edges[phone] > _REACH_FRAMES:
            return
        edges = self._edges[first : stop + 1].clip(
            self._edges[phone] - _REACH_FRAMES, self._edges[phone + 1] + _REACH_FRAMES
        )

        def score(name: int) -> float:
            phones = self._phones[first:stop].copy()
            phones[phone - first] = name
            scorer = self._scorer(phones, first, stop, edges[0], edges[-1])
            return float(scorer.sound_between(edges) + usual[name])

        present = score(own)
        for other in others:
            name = evidence.utterance.speaker.phoneset.names[other]
            summary = f"Relabel {evidence.name(phone)} as {name}"
            yield self._mend(score(other) - present, summary, phone, phone + 1, (), (name,))

    def _pause_removed(self, phone: int) -> Iterator[LabelMend]:
        """Yields a mend that shares a pause between its neighbours."""
        if self._phones[phone] != SILENCE_NUMBER or not 0 < phone < len(self._phones) - 1:
            return
        if parted := self._parted((phone - 1, phone + 1), phone - 1, phone + 2):
            names = self._labels.phones[phone - 1 : phone + 2 : 2]
            gain = parted[0] - self._present(phone - 1, phone + 2) - _FURTHER_CHANGE
            summary = f"Remove the pause between {names[0]} and {names[1]}"
            yield self._mend(gain, summary, phone - 1, phone + 2, self._samples(parted[1]), names)

    def _pause_added(self, phone: int) -> Iterator[LabelMend]:
        """Yields mends that put a pause between a phone that is too long and the word before or after it."""
        evidence = self._evidence
        if (evidence.durations_s[phone] - evidence.expected_s[phone]) * FRAMES_PER_S < _SHORTEST_PAUSE_FRAMES:
            return
        tokens = evidence.utterance.match.transcription.tokens
        for left in range(max(phone - 1, 0), min(phone + 1, len(tokens) - 1)):
            is_between_words = tokens[left].word != tokens[left + 1].word or not evidence.utterance.words
            if not (is_between_words and evidence.spoken[left : left + 2].all()):
                continue
            parted = self._parted((left, None, left + 1), left, left + 2)
            if parted and parted[1][1] - parted[1][0] >= _SHORTEST_PAUSE_FRAMES:
                before, after = self._labels.phones[left : left + 2]
                gain = parted[0] - self._present(left, left + 2) - _FURTHER_CHANGE
                summary = f"Insert a pause between {before} and {after}"
                yield self._mend(gain, summary, left, left + 2, self._samples(parted[1]), (before, SILENCE, after))

    def _parted(self, places: Sequence[int | None], first: int, stop: int) -> tuple[float, Ints] | None:
        """Lays the phones in `places` over the time of the phones from `first` to `stop`. None stands for a new pause.

        Returns the best score and the frames that part the phones, or None if there is no room for them.
        """
        start, end = self._window(first, stop)
        if not len(places) * _FEWEST_FRAMES <= end - start <= 3 * _REACH_FRAMES:
            return None
        phones = np.array([SILENCE_NUMBER if place is None else self._phones[place] for place in places])
        scorer = self._scorer(phones, first, stop, start, end)

        def scores(at: int, starts: int | Ints, ends: int | Ints) -> Floats:
            ends = np.maximum(starts, ends)
            by_length = np.zeros(end - start + 1) + self._length_score(places[at], np.arange(end - start + 1))
            by_length[:_FEWEST_FRAMES] = -np.inf
            return np.asarray(scorer.sound(at, starts, ends) + by_length[ends - starts])

        frames, choices = np.arange(start + 1, end), []
        totals = scores(0, start, frames)
        for at in range(1, len(places) - 1):
            table = totals[:, None] + scores(at, frames[:, None], frames[None, :])
            totals = table.max(axis=0)
            choices.append(table.argmax(axis=0))
        totals = totals + scores(len(places) - 1, frames, end)
        path = [_likeliest(totals)]
        for choice in reversed(choices):
            path.insert(0, int(choice[path[0]]))
        return float(totals.max()), frames[path]

    def _present(self, first: int, stop: int) -> float:
        """Returns the score of a range of phones as they are labelled."""
        start, end = self._window(first, stop)
        edges = self._edges[first : stop + 1].clip(start, end)
        scorer = self._scorer(self._phones[first:stop], first, stop, start, end)
        lengths = sum(self._length_score(first + at, length) for at, length in enumerate(np.diff(edges)))
        return float(scorer.sound_between(edges) + lengths)

    def _window(self, first: int, stop: int) -> tuple[int, int]:
        """Returns the frames of a range of phones, without the far part of a long phone at either end."""
        edges = self._edges
        return max(edges[first], edges[first + 1] - _REACH_FRAMES), min(edges[stop], edges[stop - 1] + _REACH_FRAMES)

    def _length_score(self, place: int | None, frame_counts: int | Ints) -> Floats | float:
        """Returns the log-probability of lengths for a phone, by Student's t. A pause may have any length."""
        if place is None or self._phones[place] == SILENCE_NUMBER:
            return 0.0
        error = np.sqrt(frame_counts / FRAMES_PER_S) - np.sqrt(self._evidence.expected_s[place])
        return np.asarray(-4.5 * np.log1p((error / self._norms.duration_spread[self._phones[place]]) ** 2 / 8))

    def _scorer(self, phones: Ints, first: int, stop: int, start: int, end: int) -> _Scorer:
        """Returns a scorer for phones that stand in place of those from `first` to `stop`, in some of their frames."""
        if (key := (phones.tobytes(), first, stop, start, end)) not in self._scorers:
            self._scorers[key] = self._new_scorer(phones, first, stop, start, end)
        return self._scorers[key]

    def _new_scorer(self, phones: Ints, first: int, stop: int, start: int, end: int) -> _Scorer:
        states, heard = States.of(phones), self._evidence.heard
        states.contexts[0] = self._phones[first - 1] if first else NO_CONTEXT
        states.contexts[-1] = self._phones[stop] if stop < len(self._phones) else NO_CONTEXT
        gaussians = self._evidence.acoustics.gaussians(states)
        gaps = heard.observed[start:end] - gaussians.means[:, None]
        scores = gaussians.log_peaks[:, None] - 0.5 * np.einsum("sfd,sfd,sd->sf", gaps, gaps, gaussians.precisions)
        scores[states.are_plain_pause] = heard.pause_scores[start:end]
        running = np.zeros((len(scores), end - start + 1))
        np.cumsum(scores, axis=1, out=running[:, 1:])
        return _Scorer(start, running, longest_edges(phones))

    def _samples(self, edges: Ints) -> tuple[int, ...]:
        utterance = self._evidence.utterance
        return tuple(
            edge_samples(np.concatenate([[0], edges, [0]]), utterance.rate, utterance.sample_count)[1:-1].tolist()
        )

    def _mend(
        self, gain: float, summary: str, first: int, stop: int, samples: tuple[int, ...], phones: tuple[str, ...]
    ) -> LabelMend:
        start, end = int(self._labels.bounds[first]), int(self._labels.bounds[stop])
        return LabelMend(gain, Suggestion(Mend.LABELS, summary, start, end, samples, phones))


def _likeliest(scores: Floats) -> int:
    """Returns the median of the places that have these log-probabilities. It errs less than the peak does."""
    shares = np.cumsum(np.exp(scores - scores.max()))
    return int(np.searchsorted(shares, shares[-1] / 2))
