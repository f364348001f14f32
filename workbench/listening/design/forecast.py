"""What to expect of a test before anyone takes it: how long it lasts, and what it can detect."""

import re
from collections.abc import Iterable, Sequence

from workbench.formats.ssml_text import is_ssml
from workbench.listening.design.ordering import trials_for
from workbench.listening.design.power import detectable_difference
from workbench.listening.model import Design, Kind, ListeningTest, Trial
from workbench.plurals import count_of
from workbench.text.languages.base import Language

_REPLAYS = {Kind.TYPING: 1.0, Kind.MUSHRA: 1.8, Kind.ABX: 1.5}
_USUAL_REPLAYS = 1.25
_RATING_S, _TYPING_S_PER_S, _INTRODUCTION_S = 2.5, 4.0, 60.0
_TIRING_MINUTES = 30
_PHONE_S, _LETTER_S, _KANA_OR_KANJI_S, _PAUSES_S = 0.09, 0.065, 0.16, 0.5


def forecast(design: Design, durations_s: Sequence[float], listeners: int) -> str:
    """How long the test takes, and what it can detect."""
    trials = trials_for(design, 0)
    practice, length = sum(trial.is_practice for trial in trials), minutes(design, trials, durations_s)
    count = count_of(len(trials) - practice, "trial") + (f" and {practice} for practice" if practice else "")
    warning = " Listeners tire after half an hour, so plan a break." if length > _TIRING_MINUTES else ""
    return f"Each listener has {count}: {about(length)}.{warning} {detectable_difference(design, listeners)}"


def minutes(design: Design, trials: Iterable[Trial], durations_s: Sequence[float]) -> int:
    """An estimate, which allows for reading the instructions and for listening again."""
    total_s = _INTRODUCTION_S
    for trial in trials:
        duration_s = durations_s[trial.sentence]
        total_s += duration_s * (len(trial.systems) + bool(trial.reference)) * _REPLAYS.get(design.kind, _USUAL_REPLAYS)
        total_s += _RATING_S * (len(trial.systems) if design.kind is Kind.MUSHRA else len(design.scales))
        total_s += _TYPING_S_PER_S * duration_s * (design.kind is Kind.TYPING)
    return round(total_s / 60)


def about(length_minutes: int) -> str:
    return "about a minute" if length_minutes <= 1 else f"about {length_minutes} minutes"


def measured_durations_s(test: ListeningTest) -> list[float]:
    """Of each sentence, as the mean over the systems."""
    totals_s = [0.0] * len(test.design.sentences)
    for stimulus in test.stimuli:
        totals_s[stimulus.sentence] += stimulus.duration_s
    return [total_s / len(test.design.systems) for total_s in totals_s]


def guessed_durations_s(sentences: Iterable[str], language: Language) -> list[float]:
    """Before anything is rendered."""
    sentences = [re.sub(r"<[^<>]*>", "", text) if is_ssml(text) else text for text in sentences]
    if not language.reads_text:
        return [_PAUSES_S + _PHONE_S * len(text.split()) for text in sentences]
    return [_PAUSES_S + sum(_KANA_OR_KANJI_S if sign >= "\u3000" else _LETTER_S for sign in text) for text in sentences]
