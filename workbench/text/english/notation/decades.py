"""Tells a decade from a number of seconds: "in her 30s" and "the 1930s" from "wait 30s"."""

import re

from workbench.text.english.context import word_after, words_before
from workbench.text.english.vocabulary import FUNCTION_WORDS, word_set

_BEFORE_DECADES = word_set("the my your his her its our their early mid late low high upper lower roaring swinging")
_BEFORE_DURATIONS = word_set(
    "wait waits waited waiting sleep pause take takes took last lasts lasted every within timeout delay give gave "
    "allow hold first next another only just"
)
_BEFORE_EITHER = word_set("for in after about around than to at by")
_AFTER_DURATIONS = word_set(
    "ago later earlier left remaining long timeout timer delay pause break interval window clip video ad mark limit "
    "rest wait each per before after apart faster slower"
)
_AFTER_DECADES = word_set("music song songs style fashion era hit hits movie movies film films band pop rock kid kids")
_IN_A_LIST = re.compile(r"(\d{1,3}0)'?s?(?:,? (?:and|or|to) |, |[-–/])\Z")
_FIRST_NAMED_ALONE = 60
"""From this decade on, a bare "80s" more often means the years than the seconds."""


def is_decade(text: str, start: int, end: int, looks_back: int = 6) -> bool:
    """Says whether a round number with an "s", which lies between two places, is a plural rather than seconds."""
    written, after = text[start:end], word_after(text, end).lower() if text[end : end + 1] == " " else ""
    earlier, before = ["", "", *(word.lower().strip('("-:') for word in words_before(text, start))][-2:]
    if "'" in written or text[start - 1 : start] == "'" or after in _AFTER_DECADES:
        return True
    number = int(written.removesuffix("s"))
    if before in _BEFORE_DURATIONS or earlier in ("give", "gave"):
        return False
    if 1000 <= number < 2100 or (after == "of" and number in (10, 100)):
        return after not in ("timeout", "delay")
    if after in _AFTER_DURATIONS and not (after in ("before", "after") and before in _BEFORE_DECADES):
        return False
    if before in _BEFORE_DECADES or before.endswith(("'s", "-mid")) or text.endswith(("over-", "under-"), 0, start):
        return True
    if looks_back and (listed := _IN_A_LIST.search(text, max(start - 16, 0), start)) and "s" in listed[0]:
        return is_decade(text, listed.start(), listed.start() + listed[0].index("s") + 1, looks_back - 1)
    if before in _BEFORE_EITHER or number >= 100:
        return False
    return number >= _FIRST_NAMED_ALONE or (after.isalpha() and after not in FUNCTION_WORDS and before != "a")
