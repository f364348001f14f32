"""Tells from English words alone which questions ask for yes or no, and where a sentence may be parted."""

from collections.abc import Sequence
from itertools import dropwhile

from workbench.speech.phrasing import Juncture, split_after
from workbench.speech.reading import Break, Word
from workbench.text.english.vocabulary import BE, DETERMINERS, HAVE, MODALS, PREPOSITIONS, SUBJECTS, word_set

_QUESTION_WORDS = word_set("who whom whose what which when where why how")
_AUXILIARIES = MODALS | word_set(
    "am is are was were have has had isn't aren't wasn't weren't haven't hasn't hadn't don't doesn't didn't won't "
    "wouldn't shouldn't can't cannot couldn't mustn't shan't ain't"
)
_PREPOSITIONS = PREPOSITIONS | word_set(
    "about above across after against along among around before behind below beneath beside between beyond during "
    "except inside near outside over since through throughout toward towards under until within without"
)
_LEAD_INS = _PREPOSITIONS | word_set("and but or so well then now oh okay ok just exactly please hey yes no anyway")
_QUOTING = word_set("ask asks asked said says wondered cried shouted whispered replied demanded")
_PRONOUNS = SUBJECTS - {"who"}
_VAGUE = word_set("so something anything someone anyone somewhere whatever two more less later")
"""After “or”, these offer no second choice: “an hour or so”."""
_OPEN_ENDED = word_set("any anyone anybody anything ever either")
"""Before “or”, these ask whether any of the things holds, and not which: “any brothers or sisters”."""
_CLAUSE_OPENERS = word_set(
    "but because although though while whereas unless until if when whenever where wherever which "
    "who whom whose whether"
)
_LINKS = word_set("and or nor that so before after since as yet")
_VERBS = _AUXILIARIES | BE | HAVE
_LEANING_BACK = word_set("of me him us them up out off down away ago")
_LEANING_FORWARD = _PREPOSITIONS | _CLAUSE_OPENERS | _LINKS | word_set("no not every each another very such even")
_NUMBER_WORDS = word_set("hundred thousand million billion")


def asks_yes_or_no(question: Sequence[Word]) -> bool:
    """Says whether a sentence that ends in a question mark has no question word and offers no choice."""
    phrases = [
        list(dropwhile(_LEAD_INS.__contains__, _quoted([question[at].text for at in phrase])))
        for phrase in split_after(question, Break.PHRASE)
    ]
    phrases = [phrase for phrase in phrases if phrase]
    is_inverted = any(len(phrase) > 1 and phrase[0] in _AUXILIARIES for phrase in phrases)
    if any(_opens_with_question_word(phrase, is_inverted) for phrase in phrases):
        return False
    if not is_inverted and question[-1].text in _QUESTION_WORDS:
        return False
    return not _offers_choice([word.text for word in question])


def _quoted(phrase: list[str]) -> list[str]:
    """Returns the question in `he asked "where is it?"`, whose quotation marks the front end has dropped."""
    if phrase[0] not in _AUXILIARIES:
        for at, word in enumerate(phrase[:-2]):
            if word in _QUOTING and phrase[at + 1] in _QUESTION_WORDS and phrase[at + 2] not in _PRONOUNS:
                return phrase[at + 1 :]
    return phrase


def _opens_with_question_word(phrase: list[str], is_inverted: bool) -> bool:
    """Says whether a phrase asks “when is it”, and does not just tell “when it is”.

    `is_inverted` is whether some phrase of the sentence opens with its verb, as a yes-or-no question does.
    """
    first, contraction, _ = phrase[0].partition("'")
    if first not in _QUESTION_WORDS:
        return False
    following = phrase[1] if len(phrase) > 1 else ""
    if contraction or following in _AUXILIARIES:
        return True
    if following in _PRONOUNS or (following in DETERMINERS and first in ("when", "where")):
        return False
    return not is_inverted or (first not in ("when", "where") and bool(following))


def _offers_choice(words: list[str]) -> bool:
    return any(
        word == "or" and words[at + 1] not in _VAGUE and _OPEN_ENDED.isdisjoint(words[:at])
        for at, word in enumerate(words[1:-1], 1)
    )


def juncture(words: Sequence[Word], at: int) -> Juncture:
    """Returns the juncture before word number `at`."""
    before, word = words[at - 1], words[at]
    following = words[at + 1].text if at + 1 < len(words) else ""
    may_end_clause = before.text in ("it", "you", "me", "him", "her", "us", "them", "there")
    is_opener = word.text in _CLAUSE_OPENERS or word.text in _LINKS
    if before.text in _LEANING_FORWARD or (before.is_function and not (may_end_clause and is_opener)):
        return Juncture.BOUND
    if word.text in _LEANING_BACK or (word.text == "and" and before.text in _NUMBER_WORDS):
        return Juncture.BOUND
    if word.text in _CLAUSE_OPENERS or (is_opener and (following in _PRONOUNS or following in ("then", "that"))):
        return Juncture.CLAUSE
    if word.text in ("and", "or") and following not in DETERMINERS and _is_last_of_pair(words, at + 1):
        return Juncture.PHRASE
    if is_opener:
        return Juncture.LINK
    opens_phrase = word.text in _PREPOSITIONS or word.text in _VERBS or word.text in _PRONOUNS
    return Juncture.PHRASE if opens_phrase else Juncture.WORD


def _is_last_of_pair(words: Sequence[Word], at: int) -> bool:
    """Says whether the word after “and” seems to stand alone, as in “bread and butter for tea”."""
    return at + 1 >= len(words) or bool(words[at].break_after) or words[at + 1].text not in DETERMINERS
