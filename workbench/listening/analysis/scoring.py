"""Turns a test's answers into ratings, the one form in which all kinds are analysed and exported."""

from collections import Counter
from collections.abc import Iterator, Sequence

from workbench.formats.ratings import DEFAULT_SCALE, Rating, Ratings
from workbench.listening.analysis.error_rate import as_written, error_rate, is_japanese
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Answer, Design, Kind, Listener, Source


def sentence_label(index: int) -> str:
    return str(index + 1)


def ratings_of(design: Design, listeners: Sequence[Listener], answers: Sequence[Answer]) -> Ratings:
    rows = tuple(rating for answer in answers if not answer.trial.is_practice for rating in _rated(design, answer))
    roles = {system.name: "anchor" for system in design.systems if system.source is Source.ANCHOR}
    roles |= {design.reference: "reference"} if design.reference else {}
    decisions = {each.name: each.included for each in listeners if each.included is not None}
    given = Counter(answer.listener for answer in answers if not answer.trial.is_practice)
    due = {each.name: sum(not trial.is_practice for trial in trials_for(design, each.order)) for each in listeners}
    unanswered = {name: count - given[name] for name, count in due.items() if count > given[name]}
    return Ratings(rows, design.kind.value, roles if design.kind is Kind.MUSHRA else {}, decisions, unanswered)


def _rated(design: Design, answer: Answer) -> Iterator[Rating]:
    trial, values, text = answer.trial, answer.values, design.sentences[answer.trial.sentence]

    def rating(system: str, score: float, scale: str = DEFAULT_SCALE, versus: str = "") -> Rating:
        return Rating(answer.listener, sentence_label(trial.sentence), system, score, scale, versus, text, answer.typed)

    first, last = trial.systems[0], trial.systems[-1]
    match design.kind:
        case Kind.OPINION:
            yield from (rating(first, score, scale) for scale, score in zip(design.scales, values, strict=True))
        case Kind.MUSHRA:
            yield from (rating(system, score) for system, score in zip(trial.systems, values, strict=True))
        case Kind.TYPING:
            unit = "character" if any(map(is_japanese, design.sentences)) else "word"
            forms = as_written(text), *filter(None, design.spoken[trial.sentence : trial.sentence + 1])
            yield rating(first, min(error_rate(form, answer.typed) for form in forms), f"{unit} error rate")
        case Kind.ABX:
            yield rating(first, float((first if values[0] < 0 else last) == trial.reference), versus=last)
        case Kind.PREFERENCE | Kind.COMPARISON:
            yield rating(first, 0 - values[0], versus=last)
