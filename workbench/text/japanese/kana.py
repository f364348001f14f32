"""Kana to morae."""

import re
import unicodedata
from collections.abc import Iterator

from workbench.errors import WorkbenchError
from workbench.speech.reading import Pronunciation, Syllable
from workbench.text.japanese.morae import VOWELS, Mora, stresses, voiced, with_devoicing

_ROWS = {
    "": "アイウエオ",
    "k": "カキクケコ",
    "g": "ガギグゲゴ",
    "s": "サシスセソ",
    "z": "ザジズゼゾ",
    "t": "タチツテト",
    "d": "ダヂヅデド",
    "n": "ナニヌネノ",
    "h": "ハヒフヘホ",
    "b": "バビブベボ",
    "p": "パピプペポ",
    "m": "マミムメモ",
    "r": "ラリルレロ",
    "v": "ヷヸヴヹヺ",
}
_IRREGULAR = (
    "シ sh i,ジ j i,チ ch i,ツ ts u,ヂ j i,ヅ z u,フ f u,ヤ y a,ユ y u,ヨ y o,ワ w a,ヰ i,ヱ e,ヲ o,ン N,ッ cl,"
    "ァ a,ィ i,ゥ u,ェ e,ォ o,ャ y a,ュ y u,ョ y o,ヮ w a,ヵ k a,ヶ k e,"
    "イェ y e,スィ s i,ズィ z i,ティ t i,ディ d i,トゥ t u,ドゥ d u,クヮ kw a,グヮ gw a,シィ s i"
)
_PALATAL = {"シ": "sh", "ジ": "j", "チ": "ch", "ヂ": "j", "テ": "ty", "デ": "dy", "フ": "fy", "ヴ": "by"}
_PALATAL |= {_ROWS[consonant][1]: consonant + "y" for consonant in "kgnhbpmr"}
_BEFORE_SMALL_VOWEL = {"ウ": "w", "ツ": "ts", "フ": "f", "ヴ": "v", "ク": "kw", "グ": "gw"}
_KATAKANA = {code: code + 0x60 for code in (*range(ord("ぁ"), ord("ゖ") + 1), ord("ゝ"), ord("ゞ"))}
_ACCENT_MARKS = "'’ꜜ↓\\]"
# Spellings that stand for two sounds: the one meant more often comes first.
_AMBIGUOUS: dict[str, tuple[Mora, ...]] = {
    "ハ": (("h", "a"), ("w", "a")),
    "ヘ": (("h", "e"), ("e",)),
    "ヲ": (("o",), ("w", "o")),
}
_LENGTHENING = {("o", "ウ"): (("o",), ("u",)), ("e", "イ"): (("e",), ("i",))}


def _table() -> dict[str, Mora]:
    table: dict[str, Mora] = {}
    for consonant, row in _ROWS.items():
        table |= {kana: (*consonant, vowel) for kana, vowel in zip(row, "aiueo", strict=True)}
    for kana, consonant in _PALATAL.items():
        table |= {kana + small: (consonant, vowel) for small, vowel in zip("ャュョェ", "auoe", strict=True)}
    del table["テェ"], table["デェ"]
    for kana, consonant in _BEFORE_SMALL_VOWEL.items():
        table |= {kana + small: (consonant, vowel) for small, vowel in zip("ァィェォ", "aieo", strict=True)}
    return table | {kana: tuple(phones) for kana, *phones in map(str.split, _IRREGULAR.split(","))}


_MORAE = _table()
_KANA = {mora: kana for kana, mora in reversed(_MORAE.items())}
"""The first spelling of each mora, unless the next line gives a more usual one."""
_KANA |= {_MORAE[kana]: kana for kana in ("ワ", "ビャ", "ビュ", "ビョ", "ビェ", "ヴァ", "ヴィ", "ヴェ", "ヴォ")}
_SPELLING = re.compile("|".join([*sorted(_MORAE, key=len, reverse=True), "[ーヽヾ]"]))


def katakana(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_KATAKANA)


def is_mora(phones: Mora) -> bool:
    """Says whether kana can spell these phones as one mora."""
    return phones in _KANA


def has_kana(text: str) -> bool:
    return _SPELLING.search(katakana(text)) is not None


def is_kana(text: str) -> bool:
    """Whether it holds kana and, besides, only spaces and punctuation."""
    return has_kana(text) and not any(map(str.isalnum, _SPELLING.sub("", katakana(text))))


def readings(text: str) -> Iterator[tuple[Mora, ...]]:
    """For each mora, the ways it may be said, the likeliest first. Whatever is not kana is passed over."""
    previous: Mora = ()
    previous_end, was_lengthened = 0, False
    for found in _SPELLING.finditer(katakana(text)):
        kana, options = found[0], tuple[Mora, ...]()
        if kana in _MORAE:
            options = _AMBIGUOUS.get(kana, (_MORAE[kana],))
            if previous and found.start() == previous_end and not was_lengthened:
                options = _LENGTHENING.get((previous[-1], kana), options)
        elif previous:
            options = (previous[-1:] if kana == "ー" else _repeated(found.string[previous_end - 1], kana, previous),)
        if options:
            yield options
            previous, previous_end, was_lengthened = options[0], found.end(), options[0] == previous[-1:]


def _repeated(kana: str, mark: str, mora: Mora) -> Mora:
    return _MORAE.get(unicodedata.normalize("NFC", kana + "\u3099"), mora) if mark == "ヾ" else mora


def parse_kana(text: str) -> Pronunciation:
    """Kana with a mark after the mora that the pitch falls from, as in ハ'シ. With no mark the word is flat."""
    spelling = "".join(katakana(text).split())
    parts = re.split(f"[{re.escape(_ACCENT_MARKS)}]", spelling)
    if stray := _SPELLING.sub("", "".join(parts)):
        raise WorkbenchError(f"{stray[0]!r} is not kana; write the reading in kana alone, such as ハ'シ")
    morae = [options[0] for options in readings("".join(parts))]
    accent = len(list(readings(parts[0]))) if len(parts) > 1 else 0
    if not morae:
        raise WorkbenchError("a pronunciation needs at least one mora")
    if len(parts) > 2 or (len(parts) == 2 and not accent):
        raise WorkbenchError("a word has at most one accent mark, after the mora that the pitch falls from: ハ'シ")
    return tuple(map(Syllable, with_devoicing(morae, accent), stresses(len(morae), accent)))


def format_kana(pronunciation: Pronunciation) -> str:
    """What `parse_kana` reads as the same morae and accent, devoicing apart; nothing if there is no such spelling."""
    morae, text = [voiced(syllable.phones) for syllable in pronunciation], ""
    if not morae or not _KANA.keys() >= set(morae):
        return ""
    for before, mora, syllable in zip([("",), *morae], morae, pronunciation, strict=False):
        is_long = mora == before[-1:] and mora[0] in VOWELS
        text += ("ー" if is_long else _KANA[mora]) + "'" * (syllable.stress == 1)
    is_faithful = text.count("'") < 2 and [voiced(mora.phones) for mora in parse_kana(text)] == morae
    return text if is_faithful else ""
