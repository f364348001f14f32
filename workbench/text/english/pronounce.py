"""One word's pronunciations: from the lexicon, the dictionary, its parts or the rules, in that order."""

import re
from collections.abc import Mapping
from functools import lru_cache

from workbench.speech.reading import Pronunciation, Syllable
from workbench.speech.syllables import english_syllables
from workbench.text.english.dictionary import look_up
from workbench.text.english.morphology import CLITICS, derive, inflect
from workbench.text.english.notation.acronyms import SAID_AS_WORDS
from workbench.text.english.vocabulary import LETTER_NAMES, word_table

_ADDITIONS = word_table("miz m ih1 z, missus m ih1 s ih0 z, zeroth z ih1 r ow0 th")
"""Words that normalisation produces and the dictionary may lack."""
_CACHED_WORDS = 1 << 14


def from_lexicon(word: str, lexicon: Mapping[str, Pronunciation]) -> Pronunciation | None:
    """The user's entry, or its possessive or contraction, or a plural that the dictionary lacks."""
    if entry := lexicon.get(word):
        return entry
    for ending in (*CLITICS, "s"):
        if word.endswith(ending) and (entry := lexicon.get(word.removesuffix(ending))):
            return None if ending == "s" and look_up(word) else _with_ending(entry, ending)
    return None


def letter_name(word: str) -> Pronunciation:
    """The name of a letter, with any ending: "a's"."""
    name = LETTER_NAMES[word[0]]
    return english_syllables(inflect(name, word[1:]) if word[1:] else name)


@lru_cache(maxsize=_CACHED_WORDS)
def pronunciations(word: str) -> tuple[tuple[Pronunciation, ...], bool]:
    """Every pronunciation of a word, and whether they are guesses."""
    listed = [SAID_AS_WORDS[word]] if word in SAID_AS_WORDS else look_up(word)
    listed = listed or ([_ADDITIONS[word]] if word in _ADDITIONS else [])
    return tuple(dict.fromkeys(map(english_syllables, listed or [_guess(word)]))), not listed


def _with_ending(entry: Pronunciation, ending: str) -> Pronunciation:
    last = entry[-1]
    sound = last.phones[-1] + "0" * (last.phones[-1][0] in "aeiou")
    added = inflect(sound, ending).partition(" ")[2]
    if "0" in added:
        return entry + english_syllables(added)
    return (*entry[:-1], Syllable((*last.phones, added), last.stress))


def _first_listed(word: str) -> str | None:
    return SAID_AS_WORDS.get(word) or next(iter(look_up(word)), None)


def _guess(word: str) -> str:
    endings = []
    while ending := next((each for each in CLITICS if word.endswith(each) and word != each), None):
        endings.append(ending)
        word = word.removesuffix(ending)
    transcription = _first_listed(word) or derive(word, _first_listed) or _by_rule(word)
    for ending in reversed(endings):
        transcription = inflect(transcription, ending)
    return transcription


def _by_rule(word: str) -> str:
    from workbench.text.english.letter_to_sound import RULES  # NumPy is slow to import, and seldom needed.

    # "Sooooo" is one long vowel, not several.
    shortened = re.sub(r"(.)\1{2,}", r"\1", word)
    transcription = _first_listed(shortened) or RULES.get().transcribe(re.sub(r"(.)\1{2,}", r"\1\1", word))
    if not re.search(r"\d", transcription):
        return " ".join(LETTER_NAMES[letter] for letter in word if letter in LETTER_NAMES)
    return transcription if "1" in transcription else re.sub(r"\d", "1", transcription, count=1).replace("ax1", "ah1")
