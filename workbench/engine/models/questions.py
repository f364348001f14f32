"""Predicts the rise of F0 at the end of a yes-or-no question.

The rise takes the question's *tail*. In a language with word stress that begins at the last accented vowel, and in any
other at the last vowel. It ends with the last vowel, nasal, liquid or glide, after which there is no pitch to hear.
Heights are counted from the *level* that the same words have as a statement.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.models.intonation import POINTS, IntonationModel
from workbench.engine.units.context import Context as C
from workbench.engine.units.context import describe, is_spoken
from workbench.engine.units.features import LOG_F0, SEMITONES_PER_LOG
from workbench.engine.units.table import LabelledSpeech, cut_units
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Break
from workbench.speech.transcription import Transcription
from workbench.text.languages.base import Language

FEWEST_QUESTIONS = 10
HIGHEST_RISE = 10 / SEMITONES_PER_LOG
_LOWEST_RISE, _HIGHEST_RULE = 5.5 / SEMITONES_PER_LOG, 8 / SEMITONES_PER_LOG
_RANGES_RISEN = 2.5
"""The rule rises by this many standard deviations of the speaker's F0, within the limits above."""
_LEAST_LEARNED = 2 / SEMITONES_PER_LOG
"""If the corpus's questions end lower than this, they were read like statements and teach nothing."""
_RULE_SHAPE = np.array([0, 0.3, 0.72, 0.95, 1])
_LONGEST_TAIL = 3
"""In syllables."""
_ON_ACCENT = 3


@dataclass(frozen=True)
class Tail:
    """The phones from `first` to before `stop` rise. They are in the phrase that begins at `start`."""

    start: int
    first: int
    stop: int
    pause: int
    """The phone after the phrase."""

    def level(self, statement: Floats) -> float:
        """Returns the mean of a statement's log F0 over the phrase, or its last value if that is higher."""
        return float(max(statement[self.start : self.stop, 2].mean(), statement[self.stop - 1, 2]))

    def progress(self, durations_s: Floats, is_voiced: Bools) -> Floats:
        """Returns the share of the tail's voiced time that has passed at the `POINTS` of each of its phones."""
        lengths = (durations_s[self.first : self.stop] + 1e-6) * (is_voiced[self.first : self.stop] + 0.2)
        return np.asarray((np.cumsum(lengths)[:, None] - lengths[:, None] * (1 - POINTS)) / lengths.sum())


def as_statement(context: Ints) -> Ints:
    """Returns the context that the same phones would have with a full stop for each question mark."""
    statement = context.copy()
    statement[context[:, C.ENDING] == Break.QUESTION, C.ENDING] = Break.SENTENCE
    return statement


def rising_tails(transcription: Transcription, context: Ints, language: Language, phoneset: PhoneSet) -> Iterator[Tail]:
    """Returns the tail of each yes-or-no question in a transcription."""
    ends = language.rising_ends(transcription.words)
    if not ends:
        return
    phones, pauses = context[:, C.PHONE], np.flatnonzero(~is_spoken(context))
    is_vowel = (phoneset.nuclei & phoneset.voiced)[phones]
    has_pitch = is_vowel | (phoneset.of_kind("nasal", "liquid", "glide") & phoneset.voiced)[phones]
    for word, _, stop in transcription.word_spans():
        if word not in ends:
            continue
        start = int(pauses[pauses < stop].max(initial=-1)) + 1
        vowels = (start + np.flatnonzero(is_vowel[start:stop]))[-_LONGEST_TAIL:]
        if not len(vowels):
            continue
        accented = vowels[context[vowels, C.FROM_ACCENT] == _ON_ACCENT]
        first = (accented[-1] if len(accented) else vowels[0]) if language.has_word_stress else vowels[-1]
        yield Tail(start, int(first), start + int(np.flatnonzero(has_pitch[start:stop])[-1]) + 1, stop)


def rule_rise(own_range: float) -> Floats:
    """Returns `Models.question_rise` for a speaker whose log F0 has this standard deviation within an utterance."""
    return np.asarray(_RULE_SHAPE * np.clip(_RANGES_RISEN * own_range, _LOWEST_RISE, _HIGHEST_RULE))


def fit_rise(
    recordings: Iterable[LabelledSpeech],
    rate: int,
    language: Language,
    phoneset: PhoneSet,
    intonation: IntonationModel,
    own_range: float,
) -> Floats:
    """Returns the median contour of the recordings' yes-or-no questions, or the rule's if they are too few or too flat.

    A learned contour that ends lower than any rule would is tilted up, so that it is still heard as a question.
    """
    contours = []
    for speech in recordings:
        if not language.rising_ends(speech.transcription.words):
            continue
        context = describe(speech.transcription, phoneset)
        statement, is_voiced = intonation.predict(as_statement(context)), phoneset.voiced[context[:, C.PHONE]]
        recorded = cut_units(speech, rate, phoneset).sound[speech.labelled_rows, LOG_F0].reshape(-1, 2)
        for tail in rising_tails(speech.transcription, context, language, phoneset):
            halves = tail.progress(np.diff(speech.bounds) / rate, is_voiced)[:, 1::2]
            heights = recorded[tail.first : tail.stop] - tail.level(statement)
            contours.append(np.interp(POINTS, halves.ravel(), heights.ravel()))
    if len(contours) < FEWEST_QUESTIONS or (median := np.median(contours, axis=0))[-1] < _LEAST_LEARNED:
        return rule_rise(own_range)
    return np.asarray(np.clip(median + _RULE_SHAPE * max(_LOWEST_RISE - median[-1], 0), -HIGHEST_RISE, HIGHEST_RISE))
