"""Applies a sentence's SSML: pronunciations, emphasis and breaks to its words, and then prosody to its plan."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.engine.targets.plan import Delivery, Plan
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENCE
from workbench.speech.reading import Break, Pronunciation, Reading, Word
from workbench.text.ssml import values
from workbench.text.ssml.phonemes import letter_name, pronunciation_of
from workbench.text.ssml.sentence import Pronounced, Sentence, Style
from workbench.text.word_places import Place, phone_places, word_places

MAX_SENTENCE_PAUSES_S = 120.0
_SHORTEST_PAUSE_S = 0.01


@dataclass(frozen=True)
class Marked:
    """The words of a sentence once its markup has been applied to them."""

    reading: Reading
    places: tuple[Place, ...] = ()
    pronunciations: Mapping[int, Pronunciation] = field(default_factory=dict)
    """Those that the markup gives, by the number of their word."""
    joined: frozenset[int] = frozenset()
    """The words before which no pause may come."""
    notices: tuple[str, ...] = ()


def marked_words(voice: Voice, sentence: Sentence) -> Marked:
    """Reads a sentence as a whole, so that tags leave its intonation alone, and then changes the words they cover."""

    def read(text: str) -> Reading:
        return voice.language.read_text(text, voice.phoneset, voice.lexicon)

    reading = read(sentence.text)
    if not sentence.changes_sound:
        return Marked(reading)
    cuts = {at for each in sentence.pronounced for at in (each.start, each.end)} | {each.at for each in sentence.pauses}
    placed = list(zip(word_places(sentence.text, reading.words, read, cuts), reading.words, strict=True))
    unspoken, given, notices = reading.unspoken, {}, []
    for span in sentence.pronounced:
        written = sentence.text[span.start : span.end]
        try:
            if span.phones:
                said, stand_ins = pronunciation_of(span.phones, span.alphabet, voice.language, voice.phoneset)
            else:
                said, stand_ins = letter_name(written, voice.language, voice.phoneset), []
        except WorkbenchError as error:
            notices.append(f"The <phoneme> of “{written[:40]}” is ignored: {error}.")
            continue
        if said:
            placed, given[span.start, span.end] = _with_one_word(placed, span, written, said), said
            unspoken = tuple(stretch for stretch in unspoken if stretch not in written)
            notices += stand_ins
    places = tuple(place for place, _ in placed)
    words = [_emphasised(word, sentence.style_at(*place)) for place, word in placed]
    pronunciations = {number: given[place] for number, place in enumerate(places) if place in given}
    joined = set()
    for number, seconds in _pauses(sentence, places).items():
        if 0 < number < len(words):
            word = words[number - 1]
            words[number - 1] = replace(
                word, break_after=max(word.break_after, Break.PHRASE) if seconds else Break.NONE
            )
            if seconds:
                words[number] = replace(words[number], starts_group=True)
            else:
                joined.add(number)
    return Marked(Reading(tuple(words), unspoken), places, pronunciations, frozenset(joined), tuple(notices))


def with_delivery(voice: Voice, plan: Plan) -> Plan:
    """Returns the plan with the pauses, rate, pitch and volume that its sentence's markup asks for."""
    sentence, transcription = plan.sentence, plan.transcription
    if sentence is None or not sentence.changes_sound:
        return plan
    phones = transcription.phones
    if transcription.words:
        places, spans = plan.places, [(first, stop) for _, first, stop in transcription.word_spans()]
    else:
        places = phone_places(sentence.text, voice.phoneset)
        spans = [(at, at + 1) for at, phone in enumerate(phones) if phone != SILENCE]
    factors, notices = np.ones((len(phones), 4)), list(plan.notices)
    for (first, stop), place in zip(spans, places, strict=True):
        factors[first:stop] = _factors(sentence.style_at(*place), float(voice.models.f0_hz[1]), notices)
    # Speech often runs on into a pause, which therefore goes with the word before it.
    for at in (at for at, phone in enumerate(phones) if phone == SILENCE):
        factors[at] = factors[at - 1 if at else 1]
    durations_s, pauses = plan.durations_s.copy(), _pauses(sentence, places)
    if sum(pauses.values()) > MAX_SENTENCE_PAUSES_S:
        raise WorkbenchError(f"the breaks in one sentence may last at most {MAX_SENTENCE_PAUSES_S:g} seconds in all")
    for number, seconds in pauses.items():
        at = spans[number - 1][1] if number else 0
        if phones[at] == SILENCE:
            durations_s[at], factors[at, 0] = max(seconds, _SHORTEST_PAUSE_S) / 2, 1
    return replace(plan, durations_s=durations_s, delivery=Delivery(*factors.T), notices=tuple(dict.fromkeys(notices)))


def _with_one_word(
    placed: Sequence[tuple[Place, Word]], span: Pronounced, written: str, said: Pronunciation
) -> list[tuple[Place, Word]]:
    """Puts one word in the place of all that were read from a stretch, which may be none."""
    before = [each for each in placed if each[0][1] <= span.start]
    after = [each for each in placed if each[0][0] >= span.end]
    inside = [word for (start, end), word in placed if start < span.end and span.start < end]
    if not inside and not after and before:
        # The new word ends the sentence now.
        place, last = before.pop()
        before.append((place, replace(last, break_after=Break.NONE)))
        inside = [replace(last, starts_group=True)]
    ending = inside[-1].break_after if inside else Break.NONE if after else Break.SENTENCE
    is_same = len(inside) == 1 and inside[0].text.casefold() == written.casefold()
    word = Word(
        inside[0].text if is_same else written, (said,), ending, is_same and bool(span.phones) and inside[0].is_function
    )
    word = replace(word, starts_group=inside[0].starts_group if inside and span.phones else True)
    return [*before, ((span.start, span.end), word), *after]


def _emphasised(word: Word, style: Style) -> Word:
    """An emphasised function word is said as a content word is, in a stressed form if it has one."""
    if style.emphasis not in ("moderate", "strong") or not word.is_function:
        return word
    stressed = tuple(each for each in word.pronunciations if any(syllable.stress for syllable in each))
    return replace(word, is_function=False, pronunciations=stressed or word.pronunciations)


def _pauses(sentence: Sentence, places: Sequence[Place]) -> dict[int, float]:
    """Returns the length of each pause that is asked for, by the number of the word after it."""
    pauses: dict[int, float] = {}
    for pause in sentence.pauses:
        number = bisect_right(places, pause.at - 1, key=lambda place: place[0])
        pauses[number] = pauses.get(number, 0) + pause.seconds
    return pauses


def _factors(style: Style, median_hz: float, notices: list[str]) -> list[float]:
    """Returns the factors of a `Delivery` for one style, and adds a notice for each that is beyond its limits."""
    rate, semitones, decibels = values.EMPHASES[style.emphasis]
    asked = (
        ("rate", style.rate, values.RATES, rate),
        ("pitch", style.pitch + style.pitch_hz / median_hz, values.PITCHES, 2 ** (semitones / 12)),
        ("range", style.pitch_range, values.RANGES, 1),
        ("volume", style.gain, values.GAINS, 10 ** (decibels / 20)),
    )
    factors = []
    for name, factor, (least, most), emphasis in asked:
        if not least - 1e-9 <= factor <= most + 1e-9:
            notices.append(f"The {name} of <prosody> is held between {least:g} and {most:g} times the voice's own.")
        factors.append(min(max(factor, least), most) * emphasis)
    return factors
