"""Makes a kept rendering from a spoken sentence, and applies kept renderings to the words of other sentences.

The units are held later, together with the sentence's pins, in `apply_overrides.py`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.engine.kept import Kept, KeptRenderings, Occurrence, phrase_key
from workbench.engine.overrides import Overrides, Pin, sentence_key, spots_of
from workbench.engine.search.lattice import Path
from workbench.engine.units.context import Context
from workbench.engine.voice import Voice
from workbench.speech.reading import Pronunciation, Word, phones_of


@dataclass(frozen=True)
class Applied:
    """What the kept renderings make of one sentence."""

    overrides: Overrides
    """The sentence's own overrides, with the kept pronunciations and prosody wherever it has none of its own."""
    occurrences: tuple[Occurrence, ...] = ()
    notices: tuple[str, ...] = ()


def kept_from(path: Path, words: range, sentence: str) -> tuple[str, Kept]:
    """Returns the key of some words of a sentence, and the rendering that a path gives them.

    A unit is noted as its half phones, so that it can hold under other schemes too. Frames are not noted, because
    their number changes with a word's duration.
    """
    pool, targets = path.pool, path.pool.targets
    transcription = targets.plan.transcription
    spots, phones = spots_of(transcription), transcription.phones
    spans = [(first, stop) for word, first, stop in transcription.word_spans() if word in words]
    own = {at: (spots[at][0] - words.start, spots[at][1]) for first, stop in spans for at in range(first, stop)}
    columns = pool.columns
    rows = np.repeat(pool.rows[path.candidates] - columns.first, columns.length) + np.arange(len(targets.phone))
    pins = []
    for target, phone in enumerate([] if targets.are_frames else targets.phone.tolist()):
        if phone in own:
            row, half = rows[target], int(targets.context[target, Context.HALF])
            utterance, sample = pool.voice.names[pool.units.recording[row]], int(pool.units.start[row : row + 2].mean())
            pins.append(Pin(*own[phone], 0.25 + half / 2, utterance, sample, False, f"{phones[phone]}_{'LR'[half]}"))
    drawn, said = targets.plan.overrides.shapes, transcription.words[words.start : words.stop]
    overrides = Overrides(
        tuple(pins),
        pronunciations={number: word.pronunciations[0] for number, word in enumerate(said)},
        shapes={spot: drawn[spots[at]] for at, spot in own.items() if spots[at] in drawn},
    )
    neighbours = tuple((phones[first - 1], phones[stop]) for first, stop in spans)
    return phrase_key([word.text for word in said]), Kept(overrides, neighbours, sentence_key(sentence))


def with_kept(voice: Voice, words: Sequence[Word], own: Overrides) -> Applied:
    """Finds the kept renderings among a sentence's words, and adds their pronunciations and prosody to its overrides.

    A word that the sentence pronounces in a way of its own takes nothing from a kept rendering.
    """
    if not voice.kept.texts:
        return Applied(own)
    pronunciations, shapes, occurrences, notices = dict(own.pronunciations), dict(own.shapes), [], []
    for phrase, numbers in _matches(voice.kept, [phrase_key([word.text]) for word in words]):
        kept = voice.kept.get(phrase)
        if kept is None or kept.overrides.within(voice.phoneset) != kept.overrides:
            cause = "is damaged" if kept is None else "has a phone that this voice lacks"
            notices.append(f"The kept “{phrase}” {cause}, and is ignored.")
            continue
        held = set()
        for number, (at, key) in enumerate(zip(numbers, phrase.split(" "), strict=True)):
            word, said = words[at], kept.overrides.pronunciations[number]
            if key in voice.lexicon and phones_of(said) != phones_of(word.pronunciations[0]):
                notices.append(f"The kept “{phrase}” is used in place of the lexicon's entry for “{key}”.")
            said = said if phrase_key([word.text]) == key else _with_ending(voice, word, key, said)
            if pronunciations.setdefault(at, said) == said:
                held.add(number)
        for (number, phone), shape in kept.overrides.shapes.items():
            if number in held:
                shapes.setdefault((numbers[number], phone), shape)
        pins = tuple(pin for pin in kept.overrides.pins if pin.word in held)
        if held:
            occurrences.append(Occurrence(phrase, numbers, replace(kept, overrides=replace(kept.overrides, pins=pins))))
    overrides = replace(own, pronunciations=pronunciations, shapes=shapes)
    return Applied(overrides, tuple(occurrences), tuple(dict.fromkeys(notices)))


def _matches(kept: KeptRenderings, keys: list[str]) -> Iterator[tuple[str, range]]:
    """Yields each kept phrase in a sentence, and its words. Where two overlap the longer wins, and then the earlier.

    The last word may have a possessive ending.
    """
    taken: set[int] = set()
    for length in kept.lengths:
        for first in range(len(keys) - length + 1):
            numbers, phrase = range(first, first + length), " ".join(keys[first : first + length])
            phrase = phrase if phrase in kept.texts else phrase.removesuffix("'s")
            if phrase in kept.texts and taken.isdisjoint(numbers):
                taken.update(numbers)
                yield phrase, numbers


def _with_ending(voice: Voice, word: Word, stem: str, said: Pronunciation) -> Pronunciation:
    """Returns the pronunciation of a possessive whose stem was kept. The reader adds it as to a lexicon's entry."""
    read = voice.language.read_text(word.text, voice.phoneset, {stem: said}).words
    return (read[0] if len(read) == 1 else word).pronunciations[0]
