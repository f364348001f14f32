"""Reconciles the analysis of a transcript with the kana that a corpus gives for it."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import accumulate, pairwise

from workbench.text.japanese.analyser import Morpheme
from workbench.text.japanese.morae import Mora, voiced, with_devoicing

Options = tuple[Mora, ...]
_MOST_COMPARED = 600
_LONG_E: Options = (("e",), ("i",))
# Morae that kana spelling does not always tell apart count as one when the two readings are compared.
_ALIKE: dict[Mora, Mora] = {("u",): ("o",), ("i",): ("e",), ("h", "e"): ("e",), ("w", "a"): ("h", "a")}


def agrees(morae: Sequence[Mora], kana: Sequence[Options]) -> bool:
    return len(morae) == len(kana) and all(voiced(mora) in options for mora, options in zip(morae, kana, strict=True))


def as_spoken(morphemes: Sequence[Morpheme], kana: Sequence[Options]) -> list[Morpheme]:
    """The words with the kana's morae. One that the analyser read otherwise is `guessed`, and loses its accent."""
    places = _places([mora for word in morphemes for mora in word.morae], kana)
    bounds = accumulate((len(word.morae) for word in morphemes), initial=0)
    result = []
    for word, (first, stop) in zip(morphemes, pairwise(bounds), strict=True):
        share = kana[places[first] : places[stop]]
        if share:
            result.append(_confirmed(word, share) if agrees(word.morae, share) else _respelled(word, share))
        elif not word.morae:
            result.append(word)
    return result


def _places(morae: Sequence[Mora], kana: Sequence[Options]) -> list[int]:
    """For each boundary between the analyser's morae, the one in the kana that answers to it."""
    stretches = [(0, len(morae), 0, len(kana))]
    if not agrees(morae, kana) and max(len(morae), len(kana)) <= _MOST_COMPARED:
        ours = [_ALIKE.get(mora, mora) for mora in map(voiced, morae)]
        theirs = [_ALIKE.get(options[0], options[0]) for options in kana]
        stretches = [step[1:] for step in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()]
    places = [
        low + (high - low) * at // (stop - first) for first, stop, low, high in stretches for at in range(stop - first)
    ]
    return [0, *places[1:], len(kana)]


def _confirmed(word: Morpheme, kana: Sequence[Options]) -> Morpheme:
    """The text settles what the kana leaves open, but for えい, which speakers say either way."""
    alternatives = tuple(
        (at, other)
        for at, options in enumerate(kana)
        for other in options
        if options == _LONG_E and other != word.morae[at]
    )
    return replace(word, alternatives=alternatives)


def _respelled(word: Morpheme, kana: Sequence[Options]) -> Morpheme:
    morae = with_devoicing([options[0] for options in kana], accent=0)
    alternatives = tuple((at, other) for at, options in enumerate(kana) for other in options[1:])
    return replace(word, morae=morae, alternatives=alternatives, accent=0, guessed=True)
