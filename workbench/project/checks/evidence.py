"""The measurements that the checks use: those of one utterance, and what is normal for the speaker."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.align import Acoustics, Assessment, assess
from workbench.align.acoustics import Heard
from workbench.arrays import Array, Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.pitch.marks_f0 import voiced_frames
from workbench.engine.models.duration import DurationModel
from workbench.engine.units.context import Context
from workbench.project.checks.suspect import Suspect, Topic
from workbench.project.recordings.analysis_cache import usual_polarity
from workbench.project.recordings.utterance import Utterance
from workbench.speech.phoneset import SILENCE_NUMBER


@dataclass(frozen=True, eq=False)
class Evidence:
    """The measurements of one utterance, each made when a check first asks for it.

    Arrays have one value for each labelled phone, except that `bounds` and `frame_bounds` also have the last one's end.
    """

    utterance: Utterance
    acoustics: Acoustics
    durations: DurationModel
    listened: tuple[Heard, Assessment] | None = None
    """The result of `listen`, if that is known already."""

    @cached_property
    def context(self) -> Ints:
        """The context row of each phone's first half-phone."""
        return self.utterance.units.context[self.utterance.speech().labelled_rows][::2]

    @cached_property
    def phones(self) -> Ints:
        return self.context[:, Context.PHONE].astype(np.int64)

    @cached_property
    def spoken(self) -> Bools:
        return np.asarray(self.phones != SILENCE_NUMBER)

    @cached_property
    def bounds(self) -> Ints:
        return np.array(self.utterance.labels.bounds)

    @cached_property
    def frame_bounds(self) -> Ints:
        frames = (self.bounds * FRAMES_PER_S + self.utterance.rate // 2) // self.utterance.rate
        return np.asarray(np.minimum(frames, len(self.utterance.analysis.frames)))

    @cached_property
    def durations_s(self) -> Floats:
        return np.diff(self.bounds) / self.utterance.rate

    @cached_property
    def expected_s(self) -> Floats:
        """The duration that the speaker's duration model predicts for each phone."""
        return self.durations.predict(self.context, two_stage=False)

    @cached_property
    def duration_error(self) -> Floats:
        """The square root of each phone's duration, minus that of its expected duration.

        Square roots treat too long and too short more evenly than seconds or their logarithms do.
        """
        return np.asarray(np.sqrt(self.durations_s) - np.sqrt(self.expected_s))

    @cached_property
    def _listened(self) -> tuple[Heard, Assessment]:
        return self.listened or listen(self.utterance, self.acoustics)

    @property
    def assessment(self) -> Assessment:
        return self._listened[1]

    @property
    def heard(self) -> Heard:
        return self._listened[0]

    @cached_property
    def chosen_phones(self) -> frozenset[int]:
        """The positions of the phones that a person approved, or gave a name that no automatic label there has."""
        labels, automatic = self.utterance.labels, self.utterance.automatic.labels
        if self.utterance.is_approved:
            return frozenset(range(len(labels)))

        def is_chosen(phone: int) -> bool:
            start, end = labels.span(phone)
            first, last = automatic.index_at(start), automatic.index_at(end - 1)
            return labels.phones[phone] not in automatic.phones[first : last + 1]

        return frozenset(filter(is_chosen, self.utterance.corrected_phones))

    @cached_property
    def voiced_share(self) -> Floats:
        utterance = self.utterance
        return self.share(voiced_frames(utterance.marks, utterance.rate, len(utterance.analysis.frames)))

    @cached_property
    def dictionary(self) -> Ints:
        """The number of the phone that the transcript has in each label's place, or `SILENCE_NUMBER` if it has none."""
        numbers = self.utterance.speaker.phoneset.numbers
        return np.array([numbers.get(phone or "", SILENCE_NUMBER) for phone in self.utterance.match.expected])

    def share(self, frames: Bools) -> Floats:
        """Returns, for each phone, the share of its frames for which `frames` is true."""
        counts = np.diff(np.append(0, np.cumsum(frames))[self.frame_bounds])
        return np.asarray(counts / np.maximum(np.diff(self.frame_bounds), 1))

    def name(self, phone: int) -> str:
        return self.utterance.labels.phones[phone]

    def suspect(self, phone: int, topic: Topic, score: float, reason: str) -> Suspect:
        """Returns a suspect that covers one phone, given by its position in the labels."""
        return Suspect(self.utterance.name, *self.utterance.labels.span(phone), topic, float(score), reason)

    def whole(self, topic: Topic, score: float, reason: str) -> Suspect:
        """Returns a suspect that covers the whole recording."""
        return Suspect(self.utterance.name, 0, self.utterance.sample_count, topic, float(score), reason)


def listen(utterance: Utterance, acoustics: Acoustics) -> tuple[Heard, Assessment]:
    """Returns how the phone models hear an utterance, and how well its labels agree with them."""
    frames, speaker = utterance.analysis.frames, utterance.speaker
    heard = acoustics.hear(frames)
    return heard, assess(acoustics, frames, utterance.labels, speaker.rate, speaker.phoneset, heard)


@dataclass(frozen=True, eq=False)
class Norms:
    """What is normal for the speaker. Arrays are indexed by phone number, unless their description says otherwise.

    `fit` and `distance` are the medians of those fields of `Assessment`. A spread is a robust standard deviation.
    """

    duration_spread: Floats
    fit: Floats
    fit_spread: Floats
    distance: Floats
    usually_voiced: Bools
    substitution_share: Floats
    """With shape (phones, phones): how often the row's phone in the dictionary is labelled as the column's."""
    level_db: Floats
    """This field and those after it are single numbers, which describe whole recordings."""
    level_spread_db: Floats
    polarity: Ints
    mismatch: Floats


def fit_norms(sample: Sequence[Evidence], entries: Array, phone_count: int) -> Norms:
    """Returns the speaker's norms, estimated from a sample of utterances.

    Level and polarity come from `entries`, which are the analysis cache's entries for all recordings.
    """
    phones = np.concatenate([each.phones for each in sample])
    fit, fit_spread = _by_phone(np.concatenate([each.assessment.fit for each in sample]), phones, phone_count)
    pairs = np.concatenate([each.dictionary for each in sample]) * phone_count + phones
    substitutions = np.bincount(pairs, minlength=phone_count**2).reshape(phone_count, phone_count)
    voiced = np.bincount(phones, np.concatenate([each.voiced_share > 0.5 for each in sample]), phone_count)
    level, level_spread = _middle(entries["level_db"])
    mismatch = np.median([each.utterance.match.mismatch for each in sample])
    return Norms(
        duration_spread=_by_phone(np.concatenate([each.duration_error for each in sample]), phones, phone_count)[1],
        fit=fit,
        fit_spread=fit_spread,
        distance=1e-6
        + _by_phone(np.concatenate([each.assessment.distance for each in sample]), phones, phone_count)[0],
        usually_voiced=voiced > 0.8 * np.bincount(phones, minlength=phone_count),
        substitution_share=(substitutions + 0.02) / (substitutions.sum(axis=1, keepdims=True) + 1),
        level_db=np.array(level),
        level_spread_db=np.array(max(level_spread, 1.5)),
        polarity=np.array(usual_polarity(entries)),
        mismatch=np.array(mismatch),
    )


def _middle(values: Floats) -> tuple[float, float]:
    """Returns the median, and a standard deviation estimated from percentiles so that outliers do not move it."""
    low, median, high = np.percentile(values, [10, 50, 90])
    return float(median), max(float(high - low) / 2.56, 1e-3)


def _by_phone(values: Floats, phones: Ints, phone_count: int) -> tuple[Floats, Floats]:
    """Returns each phone's median and spread. A rare phone's are drawn towards those of all speech."""
    overall = np.array(_middle(values[phones != SILENCE_NUMBER]))
    counts = np.bincount(phones, minlength=phone_count)[:, None]
    own = np.array([_middle(values[phones == phone]) if counts[phone] else overall for phone in range(phone_count)])
    blended = (counts * own + 10 * overall) / (counts + 10)
    return blended[:, 0], blended[:, 1]
