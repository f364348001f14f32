"""Tells how the first release divided a sentence into words, which its stored overrides are numbered by.

It had no list of acronyms, so it spelled out most of those that are now read as a word or a phrase, such as JSON.
"""

import re
from collections.abc import Mapping, Sequence

from workbench.speech.reading import Pronunciation
from workbench.text.english.notation.acronyms import listed_reading, mixed_reading
from workbench.text.english.reader import read
from workbench.text.english.spelling import is_read_whole

_LETTERS = re.compile(r"(?<![A-Za-z])(?:(?P<stem>[A-Z]{2,})(?P<ending>'?s)?|[A-Za-z][a-z]+)(?![A-Za-z])")
_READ_ANEW = re.compile(r"\d\ds\b|\d[.']\d{3}\.\d|\d'\d{3}|\]\(|[a-z][A-Z]{2}")
"""Notations whose reading has changed in less regular ways: 30s, 1.000.000, 2'000, Markdown links and GeoJSON."""


def first_release_words(
    text: str, words: Sequence[str], lexicon: Mapping[str, Pronunciation]
) -> tuple[str, ...] | None:
    """Returns the words that the first release read in a text that is `words` today, or None if that is unknown."""
    if _READ_ANEW.search(text):
        return None
    earlier, at = list(words), 0
    for run in _LETTERS.finditer(text):
        stem = (run["stem"] or run[0]).lower()
        is_listed = listed_reading(stem) or (run["stem"] and (mixed_reading(stem) or stem.endswith("ii")))
        is_war = stem == "ww" and "war" in words
        if stem in lexicon or not (is_listed or is_war) or re.fullmatch("[ivxl]+", stem):
            continue
        now = ["world", "war"] if is_war else [word.text for word in read(run[0], lexicon).words]
        is_whole = is_read_whole(stem) if run["stem"] else re.search("[aeiouy]", stem)
        before = [stem] if is_whole else list(stem)
        before[-1] += "'s" if run["ending"] else ""
        found = next((start for start in range(at, len(earlier)) if earlier[start : start + len(now)] == now), None)
        if found is not None:
            if len(before) != len(now) or len(now) > 1:
                earlier[found : found + len(now)] = before
            at = found + len(before)
    return tuple(earlier)
