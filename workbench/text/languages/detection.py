"""Tells the language of a corpus from its transcripts and labels."""

import re
from collections import Counter
from dataclasses import replace

from workbench.text.english.dictionary import look_up
from workbench.text.languages.base import Language
from workbench.text.languages.dictionary import FROM_LABELS
from workbench.text.languages.english import ENGLISH, TIMIT_CLOSURES
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.label_fit import GOOD_FIT, label_fit
from workbench.text.languages.labels_only import LABELS_ONLY

# CMUdict holds so many names and loans that it knows about half the words of a Spanish or German text.
_SURELY_ENGLISH, _PERHAPS_ENGLISH = 0.75, 0.4
_ONLY_JAPANESE = frozenset({"N", "cl", "CL", "q", "I", "U"})


def language_of(text: str, labels: Counter[str]) -> Language:
    """Returns a language whose front end reads the text and whose phones fit the labels, or else `LABELS_ONLY`.

    `labels` counts the labels of speech sounds, without pauses and noises. Either argument may be empty.
    """
    if _is_japanese(text):
        return JAPANESE if not labels or _fits_japanese(labels) else LABELS_ONLY
    if not labels:
        return ENGLISH if _english_share(text) >= _SURELY_ENGLISH else LABELS_ONLY
    if _fits_english(labels):
        return ENGLISH if _english_share(text) >= _PERHAPS_ENGLISH else FROM_LABELS
    if text.strip():
        if _english_share(text) < _SURELY_ENGLISH:
            return FROM_LABELS
        return ENGLISH if ENGLISH.notation_of(labels) else LABELS_ONLY
    return JAPANESE if _fits_japanese(labels) and labels.keys() & _ONLY_JAPANESE else LABELS_ONLY


def _fits_english(labels: Counter[str]) -> bool:
    phoneset = ENGLISH.standard_phoneset
    return label_fit(labels, replace(phoneset, aliases={**phoneset.aliases, **TIMIT_CLOSURES})) >= GOOD_FIT


def _fits_japanese(labels: Counter[str]) -> bool:
    return label_fit(labels, JAPANESE.standard_phoneset) >= GOOD_FIT


def _is_japanese(text: str) -> bool:
    """Says whether a text is largely kana and kanji. Kanji with no kana at all are more likely Chinese."""
    kana, kanji = len(re.findall("[ぁ-ゖァ-ヺｦ-ﾝ]", text)), len(re.findall("[一-鿿]", text))
    return kana > 0.03 * kanji and kana + kanji > 0.3 * sum(map(str.isalpha, text))


def _english_share(text: str) -> float:
    """Returns the share of a text's words that the English dictionary holds, or 1 if there are no words."""
    words = Counter(re.findall(r"[^\W\d_]+(?:'[^\W\d_]+)?", text.lower().replace("’", "'")))
    return sum(count for word, count in words.items() if look_up(word)) / words.total() if words else 1.0
