"""Finds the one word in which a recording differs from its text: a wrong word, a missing one or an added one.

The text is aligned, and then challenged in three ways. Is there a stretch that other phones fit far better? Does the
text fit better without one of its words? Does it fit better with a common word put in? Each answer is a gain in
log-likelihood. `slip_limits.py` finds out how much the speaker's right texts gain by chance.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.align.acoustics import Acoustics, Gaussians, Heard
from workbench.align.network import AlignmentFailed, word_network
from workbench.align.observations import ENERGY
from workbench.align.search import best_path, phones_along
from workbench.align.training import Detail, Labelled, estimate
from workbench.arrays import Bools, Floats, Ints
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.reading import Pronunciation, Word, phones_of

_WORST_FRAME, _USUAL_FRAME = 40.0, 6.0
"""By how much the best state of all may beat the text's state in one frame, and by how much it does by chance."""
_DURATION_WEIGHT, _USUAL_DURATION = 50.0, 0.2
_BREATH_DB = -18.0
_FEWEST_HEARINGS = 3
_COMMON_WORDS, _LONGEST_COMMON = 14, 4
_ADDED_WEIGHT = 0.8
_COLOUR_PRIOR = 100
_BEAM = 900.0


@dataclass(frozen=True)
class Challenge:
    misfit: float
    """What the recording gains from other phones, or from one more word, where that gains most."""
    misfit_words: range
    worst_word: int
    omission: float
    """What it gains if the word `omitted_word` is left out."""
    omitted_word: int


@dataclass(frozen=True, eq=False)
class _Path:
    scores: Floats
    """Each frame's log-likelihood."""
    phones: Ints
    edges: Ints
    words: Ints
    """The number of the word of each phone. A pause belongs to the word before it."""


@dataclass(frozen=True, eq=False)
class WordModels:
    phoneset: PhoneSet
    acoustics: Acoustics
    every_state: Gaussians
    """Each state in each context, and the pauses."""
    log_lengths: Floats
    spectra: Floats
    """The mean cepstrum of each phone."""
    is_known: Bools
    """Which phones were heard often enough to be recognised."""
    common: tuple[Pronunciation, ...]

    @staticmethod
    def of(examples: Sequence[Labelled], texts: Sequence[Sequence[Word]], phoneset: PhoneSet) -> "WordModels":
        acoustics = estimate(examples, phoneset, Detail())
        phones = np.concatenate([each.phones for each in examples])
        lengths = np.log(np.maximum(np.concatenate([np.diff(each.edges) for each in examples]), 1))
        counts = np.bincount(phones, minlength=len(phoneset))
        log_lengths = (np.bincount(phones, lengths, len(phoneset)) + 3 * lengths.mean()) / (counts + 3)
        spectra, frame_counts = np.zeros((len(phoneset), ENERGY)), np.ones((len(phoneset), 1))
        for each in examples:
            np.add.at(spectra, each.phones, np.diff(_running(each.frames[:, :ENERGY])[each.edges], axis=0))
            np.add.at(frame_counts, each.phones, np.diff(each.edges)[:, None])
        said = Counter(word.pronunciations[0] for words in texts for word in words)
        common = [each for each, _ in said.most_common() if len(phones_of(each)) <= _LONGEST_COMMON][:_COMMON_WORDS]
        is_known, states = counts >= _FEWEST_HEARINGS, _every_state(acoustics)
        return WordModels(phoneset, acoustics, states, log_lengths, spectra / frame_counts, is_known, tuple(common))

    def is_doubtful(self, word: Word) -> bool:
        """Says whether a word may fit badly though it was said: its phones were guessed, or have hardly been heard."""
        numbers = self.phoneset.numbers
        return word.guessed or not all(self.is_known[numbers[phone]] for phone in phones_of(word.pronunciations[0]))

    def challenge(self, frames: Floats, words: Sequence[Word]) -> Challenge:
        """Raises `AlignmentFailed` if the text cannot be laid over the recording at all."""
        heard = self.acoustics.hear(self._equalised(frames, words))
        path, is_sure = self._path(heard, words), np.array([not self.is_doubtful(word) for word in words])
        by_phone = self._misfits(heard, frames, path, is_sure)
        misfit, run = _best_run(by_phone)
        misfit += _ADDED_WEIGHT * self._added(heard, words, path, is_sure)
        worst = int(np.bincount(path.words[run], by_phone[run], len(words)).argmax())
        within = range(path.words[run][0], path.words[run][-1] + 1) if run.stop else range(0)
        return Challenge(misfit, within, worst, *self._missing(heard, words, path, is_sure))

    def _equalised(self, frames: Floats, words: Sequence[Word]) -> Floats:
        """Returns the frames without the colour that another microphone or distance has given to all their phones."""
        path = self._path(self.acoustics.hear(frames), words)
        phones = path.phones.repeat(np.diff(path.edges))
        gaps = (frames[:, :ENERGY] - self.spectra[phones])[phones != SILENCE_NUMBER]
        equalised = np.array(frames)
        equalised[:, :ENERGY] -= gaps.sum(axis=0) / (len(gaps) + _COLOUR_PRIOR)
        return equalised

    def _misfits(self, heard: Heard, frames: Floats, path: _Path, is_sure: Bools) -> Floats:
        """Returns how much worse than usual each phone fits in its sound and its length."""
        states, observed, lengths = self.every_state, heard.observed, np.diff(path.edges)
        weighted = states.means * states.precisions
        scores = observed @ weighted.T - 0.5 * np.square(observed) @ states.precisions.T
        best = (scores + (states.log_peaks - 0.5 * (weighted * states.means).sum(axis=1))).max(axis=1)
        losses, is_pause = np.minimum(best - path.scores, _WORST_FRAME) - _USUAL_FRAME, path.phones == SILENCE_NUMBER
        is_breath = is_pause.repeat(lengths) & (frames[:, ENERGY] < _BREATH_DB)
        losses[is_breath] = np.minimum(losses[is_breath], 0)
        oddness = np.square(np.log(lengths) - self.log_lengths[path.phones]) - _USUAL_DURATION
        # Any phone may be drawn out before a pause.
        oddness[np.append(is_pause[1:], True) & (np.log(lengths) > self.log_lengths[path.phones])] *= 0.3
        by_phone = np.add.reduceat(losses, path.edges[:-1]) * (10 / lengths) ** 0.2
        by_phone += _DURATION_WEIGHT * oddness * ~is_pause
        return np.where(is_sure[path.words] | is_pause, by_phone, np.minimum(by_phone, 0))

    def _missing(self, heard: Heard, words: Sequence[Word], path: _Path, is_sure: Bools) -> tuple[float, int]:
        found = [(0.0, 0)]
        for at in range(len(words)) if len(words) > 1 else ():
            gain = float(self._path(heard, [*words[:at], *words[at + 1 :]]).scores.sum() - path.scores.sum())
            found.append((gain if is_sure[at] else gain / 3, at))
        return max(found)

    def _added(self, heard: Heard, words: Sequence[Word], path: _Path, is_sure: Bools) -> float:
        gains, frame_words = [0.0], path.words.repeat(np.diff(path.edges))
        for common in self.common:
            longer = [
                replace(word, pronunciations=(*word.pronunciations, common + word.pronunciations[0])) for word in words
            ]
            rival = self._path(heard, longer)
            gains.append(_best_run((rival.scores - path.scores) * is_sure[frame_words] - 0.5)[0])
        return max(gains)

    def _path(self, heard: Heard, words: Sequence[Word]) -> _Path:
        network = word_network(words, self.phoneset)
        if (nodes := best_path(self.acoustics, heard, network, beam=_BEAM)) is None:
            raise AlignmentFailed("the audio is too short for all the phones of its text")
        gaussians, states = self.acoustics.gaussians(network.states), network.node_states[nodes]
        distances = (np.square(heard.observed - gaussians.means[states]) * gaussians.precisions[states]).sum(axis=1)
        is_pause = network.states.are_plain_pause[states]
        scores = np.where(is_pause, heard.pause_scores, gaussians.log_peaks[states] - 0.5 * distances)
        phones, edges = phones_along(network, nodes)
        # The network has a pause before the first word and after every word.
        pauses = network.phones == SILENCE_NUMBER
        place_words = np.clip(np.cumsum(pauses) - pauses - 1, 0, len(words) - 1)
        return _Path(scores.astype(np.float64), phones, edges, place_words[network.node_places[nodes[edges[:-1]]]])


def _every_state(acoustics: Acoustics) -> Gaussians:
    plain, pauses = acoustics.plain, acoustics.pauses
    pairs = np.stack(np.broadcast_arrays(np.arange(len(plain.means))[:, None], acoustics.shift_rows)).reshape(2, -1)
    rows, shifts = np.unique(pairs, axis=1)
    return Gaussians(
        np.vstack([plain.means[rows] + acoustics.shifts[shifts], pauses.means]),
        np.vstack([plain.precisions[rows], pauses.precisions]),
        np.concatenate([plain.log_peaks[rows], pauses.log_peaks]),
    )


def _running(values: Floats) -> Floats:
    return np.insert(np.cumsum(values, axis=0, dtype=np.float64), 0, 0, axis=0)


def _best_run(values: Floats) -> tuple[float, slice]:
    """Returns the highest sum of neighbouring values, and where they are."""
    sums = _running(values)
    stop = int((sums - np.minimum.accumulate(sums)).argmax())
    start = int(sums[: stop + 1].argmin())
    return float(sums[stop] - sums[start]), slice(start, stop)
