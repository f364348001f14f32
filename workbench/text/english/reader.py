"""Text to a `Reading`: normalise it, pronounce each word, then fit each to its neighbours."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from types import MappingProxyType

from workbench.speech.reading import Break, Pronunciation, Reading, Word
from workbench.speech.syllables import english_syllables
from workbench.text.english.dictionary import look_up
from workbench.text.english.normalise import Token, normalise
from workbench.text.english.pronounce import from_lexicon, letter_name, pronunciations
from workbench.text.english.variants import homograph_form, is_homograph, weak_form
from workbench.text.english.vocabulary import FUNCTION_WORDS

_NEIGHBOURS = 4


def read(text: str, lexicon: Mapping[str, Pronunciation] = MappingProxyType({})) -> Reading:
    """The words of a text. `lexicon` maps casefolded words to pronunciations that override all else."""
    tokens, unspoken = normalise(text, lexicon)
    starts = _group_starts(tokens)
    words: list[Word] = []
    before_vowel = False
    # Backwards, because "the" depends on how the next word sounds.
    for at in reversed(range(len(tokens))):
        token = tokens[at]
        variants, guessed = _pronounce(tokens, at, lexicon, before_vowel)
        words.append(Word(token.text, variants, token.break_after, _is_function(token), starts[at], guessed))
        before_vowel = variants[0][0].phones[0][0] in "aeiou"
    return Reading(tuple(reversed(words)), tuple(unspoken))


def _is_function(token: Token) -> bool:
    return token.text in FUNCTION_WORDS and not token.is_letter


def _group_starts(tokens: Sequence[Token]) -> list[bool]:
    """Function words lean on the next content word, or on the last one where the phrase has no more."""
    starts = []
    content_ahead = False
    for at in reversed(range(len(tokens))):
        content_ahead = not _is_function(tokens[at]) or (content_ahead and not tokens[at].break_after)
        opens_phrase = at == 0 or tokens[at - 1].break_after != Break.NONE
        starts.append(opens_phrase or (content_ahead and not _is_function(tokens[at - 1])))
    return starts[::-1]


def _pronounce(
    tokens: Sequence[Token], at: int, lexicon: Mapping[str, Pronunciation], before_vowel: bool
) -> tuple[tuple[Pronunciation, ...], bool]:
    token = tokens[at]
    if lexicon and (entry := from_lexicon(token.text, lexicon)):
        return (entry,), False
    if token.is_letter:
        return (letter_name(token.text),), False
    variants, guessed = pronunciations(token.text)
    best = weak_form(token.text, before_vowel, token.break_after != Break.NONE)
    if not guessed and is_homograph(token.text):
        best = homograph_form(token.text, look_up(token.text), *_neighbours(tokens, at))
    if best:
        first = english_syllables(best)
        variants = (first, *(each for each in variants if each != first))
    return variants, guessed


def _neighbours(tokens: Sequence[Token], at: int) -> tuple[list[str], list[str]]:
    """The nearest words before and after, within the phrase."""
    earlier = takewhile(lambda token: not token.break_after, reversed(tokens[max(at - _NEIGHBOURS, 0) : at]))
    later = takewhile(lambda place: not tokens[place - 1].break_after, range(at + 1, at + 1 + _NEIGHBOURS))
    return [token.text for token in earlier][::-1], [tokens[place].text for place in later]
