"""Decides which recordings of a corpus say their own text, and which say that of a row nearby.

Each recording is scored against its own row and its neighbours (see `rivalry`). A Viterbi search down the list then
finds the runs of rows that share one offset. If many texts are wrong, the first models are poor, so they are trained
again on the pairs of recording and text that seem likeliest, and everything is scored again.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.flat_start import Transcribed, train_from_text
from workbench.align.forced import follow
from workbench.align.matching.allowances import NOISY_DB, fairest, floor_db, usual_values
from workbench.align.matching.rivalry import LONGEST_FRAMES, Scale, excerpts, most_misfit, padded, phone_string
from workbench.align.network import AlignmentFailed, word_network
from workbench.align.training import Detail, Labelled, estimate
from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.progress import Progress, silent
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.reading import Word
from workbench.workers import in_processes

FURTHEST_ROWS = 10
FEWEST_RECORDINGS = 8
_OFFSETS = np.arange(-FURTHEST_ROWS, FURTHEST_ROWS + 1)
_OWN = FURTHEST_ROWS
_NO_ROW = len(_OFFSETS)
_FOLDS = 4
_DETAIL = Detail(dimensions=16, contexts=False, mean_prior=15.0, variance_prior=300.0)
"""Models this plain cannot learn single recordings by heart."""
_TRAINING_FRAMES = 240 * FRAMES_PER_S
_MOST_RETRAININGS = 3
_TROUBLED_SHARE = 0.1
_NOISIER_DB = 8.0
# The rest are misfits, or sums of them.
_CLEARLY_RIGHT = 0.25
_DOUBTFUL = 0.55
_UNRELATED = 0.7
_MARGIN = 0.35
_NOISE_MARGIN = 0.3
_SWITCH_COST = 0.3
_ROUGH_SWITCH_COST = 1.0


@dataclass(frozen=True, eq=False)
class Row:
    """A recording with what the corpus claims of it. Either the words or the labels may be missing."""

    frames: Floats
    words: Sequence[Word]
    labelled: Labelled | None
    is_aligned: bool
    """Whether the labels were made from the words, and so are no claim of their own."""


@dataclass(frozen=True)
class Shift:
    """Each recording in `rows` says the text that stands `offset` rows further down the list."""

    rows: range
    offset: int


@dataclass(frozen=True, eq=False)
class Verdict:
    """The arrays have one value for each row."""

    wrong_text: Bools
    wrong_labels: Bools
    """True where labels that were not made from the words are those of some other speech."""
    shifts: tuple[Shift, ...] = ()

    @property
    def shifted_count(self) -> int:
        return sum(len(shift.rows) for shift in self.shifts)


def judge_rows(rows: Sequence[Row], phoneset: PhoneSet, progress: Progress = silent) -> Verdict:
    """Judges rows that are given in the order of their list. With too few to learn from, nothing is blamed."""
    corpus = _Corpus(rows, phoneset, progress)
    examples = {at: labelled for at in corpus.scored if (labelled := rows[at].labelled)}
    if len(examples) < FEWEST_RECORDINGS:
        return Verdict(np.zeros(len(rows), bool), np.zeros(len(rows), bool))
    scores = corpus.score({at: examples[at] for at in corpus.sample(list(examples))}, is_thorough=False)
    if np.mean(scores.claims[list(examples)] > _DOUBTFUL) > _TROUBLED_SHARE:
        for _ in range(_MOST_RETRAININGS):
            if len(examples := corpus.realigned(scores)) < FEWEST_RECORDINGS:
                break
            before, after = scores, corpus.score(examples, is_thorough=True)
            scores = min(before, after, key=lambda each: each.typical)
            if scores.typical < _CLEARLY_RIGHT or scores.typical > 0.95 * before.typical:
                break
    return _verdict(corpus, scores)


@dataclass(frozen=True, eq=False)
class _Scores:
    """Misfits, which are NaN where there was nothing to score."""

    texts: Floats
    """With shape (rows, offsets): each recording against the text at each of `_OFFSETS`."""
    labels: Floats
    weights: Floats
    """How much each row's scores count, from 0 to 1. A few phones say less than a sentence."""

    @property
    def claims(self) -> Floats:
        """The misfit of each row's labels, or of its text if it has none."""
        return np.where(np.isnan(self.labels), self.texts[:, _OWN], self.labels)

    @cached_property
    def likeliest(self) -> Ints:
        """The column of `texts` that each recording seems to say, however weak the signs are."""
        return self.path(_ROUGH_SWITCH_COST, unmatched=np.inf)

    @cached_property
    def typical(self) -> float:
        """The median misfit of the recordings with their likeliest texts, which shows how good the models are."""
        return float(np.nanmedian(np.fmin(self.along(self.likeliest), self.labels)))

    def along(self, columns: Ints) -> Floats:
        return np.asarray(self.texts[np.arange(len(columns)), columns])

    def path(self, switch_cost: float, unmatched: float) -> Ints:
        """Returns the cheapest column for each row, where a change of column has a price.

        The column `_NO_ROW` stands for a text that is nowhere near, and has the misfit `unmatched`.
        """
        costs = np.minimum(np.nan_to_num(self.texts, nan=1.0), 1.2) * self.weights[:, None]
        costs = np.column_stack([costs, np.maximum(self.weights, 1e-3) * unmatched])
        columns = np.arange(_NO_ROW + 1)
        totals, sources = switch_cost * (columns != _OWN), np.empty(costs.shape, np.int64)
        for row, cost in enumerate(costs):
            switching = totals.min() + switch_cost
            sources[row] = np.where(totals <= switching, columns, totals.argmin())
            totals = np.minimum(totals, switching) + cost
        path = [int((totals + 0.5 * switch_cost * (columns != _OWN)).argmin())]
        for source in sources[:0:-1]:
            path.append(int(source[path[-1]]))
        return np.array(path[::-1])


class _Corpus:
    """The rows with their strings of phones, ready to be scored by one set of models after another."""

    def __init__(self, rows: Sequence[Row], phoneset: PhoneSet, progress: Progress) -> None:
        self.rows, self._phoneset, self._progress = rows, phoneset, progress
        self.texts = [phone_string(row.words, phoneset) for row in rows]
        self.strings = [
            padded(row.labelled.phones) if row.labelled else text for row, text in zip(rows, self.texts, strict=True)
        ]
        self.scored = [
            at for at, row in enumerate(rows) if 0 < len(row.frames) <= LONGEST_FRAMES and len(self.strings[at]) > 1
        ]

    @cached_property
    def _usual(self) -> Floats:
        return usual_values([self.rows[at].frames for at in self.sample(self.scored)])

    def are_noisy(self) -> Bools:
        """Returns which recordings are noisy, and far more so than most."""
        floors = np.full(len(self.rows), -np.inf)
        floors[self.scored] = [floor_db(self.rows[at].frames) for at in self.scored]
        return np.asarray(floors > max(NOISY_DB, float(np.quantile(floors[self.scored], 0.25)) + _NOISIER_DB))

    def sample(self, numbers: Sequence[int]) -> Sequence[int]:
        """Returns as many of these rows as are worth training on, evenly spread."""
        step = sum(len(self.rows[at].frames) for at in numbers) // _TRAINING_FRAMES
        return numbers[:: max(min(step, len(numbers) // (2 * FEWEST_RECORDINGS)), 1)]

    def score(self, examples: Mapping[int, Labelled], is_thorough: bool) -> _Scores:
        """Scores every row. Unless `is_thorough`, a text that is clearly right is not compared with its neighbours."""
        folds = {at: number % _FOLDS for number, at in enumerate(examples)}
        models = [
            estimate([each for at, each in examples.items() if folds[at] != fold], self._phoneset, _DETAIL)
            for fold in range(_FOLDS)
        ]
        stream = np.concatenate([self.strings[at][1:] for at in self.scored])
        spoken, count = np.flatnonzero(stream != SILENCE_NUMBER), len(self.rows)
        scores = _Scores(np.full((count, len(_OFFSETS)), np.nan), np.full(count, np.nan), np.zeros(count))

        def score_row(at: int) -> tuple[Floats, float, float]:
            decoys = excerpts(stream, spoken, self.strings[at], at)
            return self._score_row(at, models[folds.get(at, 0)], decoys, is_thorough)

        results = in_processes(score_row, self.scored, "Matching the text to the sound", self._progress)
        for at, result in zip(self.scored, results, strict=True):
            scores.texts[at], scores.labels[at], scores.weights[at] = result
        return scores

    def _score_row(
        self, at: int, acoustics: Acoustics, decoys: Sequence[Ints], is_thorough: bool
    ) -> tuple[Floats, float, float]:
        """Returns a row's part of each field of `_Scores`."""
        row, texts = self.rows[at], np.full(len(_OFFSETS), np.nan)
        scale = plain = Scale.of(acoustics, row.frames, decoys)
        claim = self.texts[at] if row.words and row.is_aligned else self.strings[at]
        if (claimed := scale.misfit(claim)) > _DOUBTFUL:
            scale = fairest(scale, acoustics, row.frames, claim, decoys, self._usual)
            claimed = scale.misfit(claim)

        def misfit(phones: Ints) -> float:
            return claimed if phones is claim else scale.misfit(phones)

        labels = misfit(self.strings[at]) if row.labelled else np.nan
        if not row.words:
            return texts, labels, 0
        texts[_OWN] = misfit(self.texts[at])
        if row.is_aligned:
            # The aligner has chosen among each word's pronunciations, where the text's string has only the first.
            texts[_OWN] = labels = np.fmin(texts[_OWN], labels)
        for column, other in enumerate(range(at - FURTHEST_ROWS, at + FURTHEST_ROWS + 1)):
            if 0 <= other < len(self.rows) and self.rows[other].words:
                if self.is_same_text(at, other):
                    texts[column] = texts[_OWN]
                elif is_thorough or texts[_OWN] > _CLEARLY_RIGHT:
                    # A hearing that was picked for a wrong text may not suit the right one.
                    texts[column] = min(each.misfit(self.texts[other]) for each in {plain, scale})
        return texts, labels, min(np.sqrt(np.count_nonzero(self.strings[at] != SILENCE_NUMBER) / 20), 1)

    def is_same_text(self, one: int, other: int) -> bool:
        return self.texts[one].tobytes() == self.texts[other].tobytes()

    def realigned(self, scores: _Scores) -> dict[int, Labelled]:
        """Returns labels from a new flat start, on the recordings that best fit their likeliest text."""
        misfits, transcribed = scores.along(scores.likeliest), {}
        if np.isnan(misfits).all():
            return {}
        limit = max(float(np.nanquantile(misfits, 0.6)), _DOUBTFUL)
        for at in self.sample(np.flatnonzero(misfits <= limit).tolist()):
            words = self.rows[at + _OFFSETS[scores.likeliest[at]]].words
            with suppress(AlignmentFailed):
                transcribed[at] = Transcribed(self.rows[at].frames, word_network(words, self._phoneset))
        if not transcribed:
            return {}
        acoustics, examples = train_from_text(list(transcribed.values()), [], self._phoneset, self._progress), {}
        for at, each in transcribed.items():
            with suppress(AlignmentFailed):
                examples[at] = Labelled(each.frames, *follow(acoustics, each.frames, each.network, self._phoneset))
        return examples


def _verdict(corpus: _Corpus, scores: _Scores) -> Verdict:
    own, has_own_labels = scores.texts[:, _OWN], np.array([not row.is_aligned for row in corpus.rows])
    best = np.fmin(scores.along(scores.likeliest), scores.labels)
    if scores.typical > _UNRELATED and np.nanquantile(best, 0.15) > _DOUBTFUL - 0.1:
        return Verdict(~np.isnan(own), ~np.isnan(scores.labels) & has_own_labels)
    # Where spelling says little about sound, even the right texts fit loosely, and the limits give way.
    loose = float(np.nanquantile(best, 0.25)) + _MARGIN
    limits = np.maximum([most_misfit(each) for each in corpus.strings], loose) + _NOISE_MARGIN * corpus.are_noisy()
    wrong_text, shifts = own > limits, _shifts(scores.path(_SWITCH_COST, max(_DOUBTFUL, loose)))
    for shift in shifts:
        for at in shift.rows:
            wrong_text[at] |= not corpus.is_same_text(at, at + shift.offset)
            # The recording whose row was taken has lost its text, unless it plainly says the same.
            wrong_text[at + shift.offset] |= own[at + shift.offset] > loose
    return Verdict(wrong_text, (scores.labels > limits) & has_own_labels, shifts)


def _shifts(path: Ints) -> tuple[Shift, ...]:
    """Returns the runs of two rows or more that share an offset other than 0."""
    shifts, start = [], 0
    for column, run in groupby(path.tolist()):
        end = start + len(list(run))
        if column not in (_OWN, _NO_ROW):
            offset = int(_OFFSETS[column])
            if len(rows := range(max(start, -offset), min(end, len(path) - offset))) > 1:
                shifts.append(Shift(rows, offset))
        start = end
    return tuple(shifts)
