"""Describes each phone's linguistic context as a row of small integers. Targets and units use the same rows."""

import zlib
from collections.abc import Sequence
from enum import IntEnum
from itertools import groupby

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.speech.phoneset import KINDS, SILENCE, SILENCE_NUMBER, PhoneSet
from workbench.speech.reading import MAX_TONE, Break, Word
from workbench.speech.transcription import NO_WORD, UNKNOWN_STRESS, Token, Transcription

LAST_RESORT = 3
"""The value of `Context.USABLE` for a unit whose recording sounds bad. It is odd, so it still tests as usable."""


class Context(IntEnum):
    """The columns of a context row. Voice files store them in this order.

    A phrase runs from one pause to the next. A group is an accent phrase: a run of words that share one accent.
    """

    PHONE = 0
    LEFT = 1
    RIGHT = 2
    FAR_LEFT = 3
    """The phone two places before this one. `FAR_RIGHT` is the phone two places after it."""
    FAR_RIGHT = 4
    KIND = 5
    """The phone's class, such as vowel or stop, as an index into `KINDS`."""
    LEFT_KIND = 6
    RIGHT_KIND = 7
    STRESS = 8
    IN_SYLLABLE = 9
    """The phone's `Place` in its syllable."""
    IN_WORD = 10
    """The phone's `Place` in its word."""
    SYLLABLE_IN_WORD = 11
    """The syllable's `Place` in its word."""
    FROM_PHRASE_START = 12
    """How many syllables of the phrase come before this one."""
    TO_PHRASE_END = 13
    """How many syllables of the phrase come after this one."""
    ENDING = 14
    """The `Break` that ends the phrase. A pause has that of the phrase before it."""
    FUNCTION_WORD = 15
    """0 for no, 1 for yes, 2 for unknown."""
    WORD_HASH = 16
    """A hash of the word's spelling from 1 to 255, or 0 if the word is unknown."""
    GROUP = 17
    """How many groups of the phrase come before this one."""
    GROUPS_LEFT = 18
    """How many groups of the phrase come after this one."""
    GROUP_LENGTH = 19
    """The number of syllables in the group."""
    IN_GROUP = 20
    """How many syllables of the group come before this one."""
    FROM_ACCENT = 21
    """3 on the group's accented syllable, 0 to 2 before it, 4 to 6 after it, and 7 where it has none."""
    STARTS = 22
    """2 on the first phone of a group, 1 on the first phone of any other syllable, and 0 elsewhere."""
    HALF = 23
    """0 for the first half of a phone, and 1 for the second."""
    USABLE = 24
    """1 if the unit may be chosen, and 0 if it is excluded or only closes a recording. See also `LAST_RESORT`."""
    DOUBT = 25
    """How much the corpus checks distrust the unit, from 0 to 255."""
    MISHEARD = 26
    """1 where the aligner's phone models mistake the phone for another."""
    VAGUENESS = 27
    """How little the phone stands out from its rivals under the phone models, from 0 to 255."""
    TONE = 28
    """The lexical tone of the phone's syllable, or 0 if it has none."""
    TONE_BEFORE = 29
    """The tone of the syllable before, or 0 at the start of a phrase. `TONE_AFTER` is that of the syllable after."""
    TONE_AFTER = 30


class Place(IntEnum):
    """Where a phone or a syllable stands in the syllable or word that holds it."""

    ALONE = 0
    FIRST = 1
    INSIDE = 2
    LAST = 3
    UNKNOWN = 4


CONTEXT_WIDTH = 32
COUNT_LIMIT = 7
"""Larger counts of syllables and groups are stored as this number."""
NEIGHBOURS = (Context.PHONE, Context.LEFT, Context.RIGHT, Context.FAR_LEFT, Context.FAR_RIGHT)
TONES = (Context.TONE, Context.TONE_BEFORE, Context.TONE_AFTER)
_NO_ACCENT = 7
_Syllable = list[Token]


def value_count(column: Context, phoneset: PhoneSet) -> int:
    """Returns the number of categories that a regression model sets aside for the values of a column."""
    if column in NEIGHBOURS:
        return len(phoneset)
    if column in TONES:
        return MAX_TONE + 1
    return len(KINDS) if column in (Context.KIND, Context.LEFT_KIND, Context.RIGHT_KIND) else COUNT_LIMIT + 1


def describe(transcription: Transcription, phoneset: PhoneSet) -> Ints:
    """Returns the context row of each phone in a transcription, as (phones, CONTEXT_WIDTH) of uint8."""
    tokens = transcription.tokens
    rows = np.zeros((len(tokens), CONTEXT_WIDTH), np.uint8)
    padded = np.full(len(tokens) + 4, SILENCE_NUMBER, np.int64)
    padded[2:-2] = phoneset.encode(transcription.phones)
    rows[:, : Context.KIND] = padded[np.arange(len(tokens))[:, None] + (2, 1, 3, 0, 4)]
    rows[:, Context.KIND : Context.STRESS] = phoneset.kinds[rows[:, : Context.FAR_LEFT]]
    rows[:, Context.USABLE] = 1
    places: list[int] = []
    ending = Break.NONE
    last_spoken = next((token for token in reversed(tokens) if token.phone != SILENCE), None)
    for is_pause, run in groupby(tokens, lambda token: token.phone == SILENCE):
        phrase = list(run)
        if is_pause:
            places += (UNKNOWN_STRESS, *[Place.UNKNOWN] * 3, 0, 0, ending, 2, 0, 0, 0, 0, 0, 0, 0) * len(phrase)
        else:
            ending = _ending(phrase[-1], transcription.words, phrase[-1] is last_spoken)
            places += _places_in_phrase(phrase, transcription.words, ending)
    rows[:, Context.STRESS : Context.HALF] = np.frombuffer(bytes(places), np.uint8).reshape(len(tokens), -1)
    if any(token.tone for token in tokens):
        rows[:, TONES] = _tones(tokens)
    return rows


def has_tones(context: Ints) -> bool:
    """Says whether any of the context rows has a lexical tone."""
    return bool(context[:, Context.TONE].any())


def _tones(tokens: Sequence[Token]) -> Ints:
    """Returns the `TONES` columns of each phone. A pause counts as a syllable without a tone."""
    syllables = [list(run) for _, run in groupby(tokens, lambda token: token.syllable)]
    padded = np.array([0, *(syllable[0].tone for syllable in syllables), 0])
    columns = np.column_stack([padded[1:-1], padded[:-2], padded[2:]])
    return np.repeat(columns, [len(syllable) for syllable in syllables], axis=0)


def is_spoken(context: Ints) -> Bools:
    """Returns which context rows are speech, and not a pause."""
    return np.asarray(context[..., Context.PHONE] != SILENCE_NUMBER)


def halves(rows: Ints) -> Ints:
    """Returns two context rows for each phone's row, one for its first half and one for its second."""
    doubled = np.repeat(rows, 2, axis=0)
    doubled[1::2, Context.HALF] = 1
    return doubled


def _ending(token: Token, words: Sequence[Word], is_last: bool) -> Break:
    marked = words[token.word].break_after if token.word != NO_WORD else Break.NONE
    return max(marked, Break.SENTENCE if is_last else Break.PHRASE)


def _place(is_first: bool, is_last: bool) -> int:
    return _PLACES[is_first][is_last]


_PLACES = ((int(Place.INSIDE), int(Place.LAST)), (int(Place.FIRST), int(Place.ALONE)))


def _groups(syllables: list[_Syllable], words: Sequence[Word]) -> list[list[_Syllable]]:
    groups: list[list[_Syllable]] = []
    previous_word = NO_WORD
    for syllable in syllables:
        word = syllable[0].word
        if not groups or (word not in (NO_WORD, previous_word) and words[word].starts_group):
            groups.append([])
        groups[-1].append(syllable)
        previous_word = word
    return groups


def _accent(group: list[_Syllable], words: Sequence[Word]) -> int | None:
    """Returns the position of the group's first stressed syllable, preferring one in a content word, or else None."""
    stressed = [at for at, syllable in enumerate(group) if syllable[0].stress == 1]
    content = [at for at in stressed if group[at][0].word == NO_WORD or not words[group[at][0].word].is_function]
    return next(iter(content or stressed), None)


def _places_in_phrase(phrase: list[Token], words: Sequence[Word], ending: Break) -> list[int]:
    """Returns the values of the columns from STRESS to STARTS for each phone of a phrase, as one flat list."""
    syllables = [list(run) for _, run in groupby(phrase, lambda token: token.syllable)]
    word_of = [NO_WORD, *(syllable[0].word for syllable in syllables), NO_WORD]
    groups = _groups(syllables, words)
    values: list[int] = []
    number = 0
    for group_number, group in enumerate(groups):
        accent = _accent(group, words)
        of_group = [min(count, COUNT_LIMIT) for count in (group_number, len(groups) - 1 - group_number, len(group))]
        for in_group, syllable in enumerate(group):
            before, word, after = word_of[number : number + 3]
            known, opens, closes = word != NO_WORD, before != word, after != word
            shared = (
                _place(opens, closes) if known else Place.UNKNOWN,
                min(number, COUNT_LIMIT),
                min(len(syllables) - 1 - number, COUNT_LIMIT),
                ending,
                words[word].is_function if known else 2,
                zlib.crc32(words[word].text.encode(errors="replace")) % 255 + 1 if known else 0,
                *of_group,
                min(in_group, COUNT_LIMIT),
                _NO_ACCENT if accent is None else min(max(in_group - accent, -3), 3) + 3,
            )
            for at, token in enumerate(syllable):
                first, last = at == 0, at == len(syllable) - 1
                in_word = _place(opens and first, closes and last) if known else Place.UNKNOWN
                values += (token.stress, _place(first, last), in_word, *shared, first * (1 + (in_group == 0)))
            number += 1
    return values
