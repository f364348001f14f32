"""Takes out of a transcript what the speaker did not say."""

import re
import unicodedata

_BRACKETED = re.compile(r"\[[^\[\]]*\]|<(?!\s)[^<>]*>|［[^［］]*］|【[^【】]*】")
_PARENTHESIS = re.compile(r"[(（]([^()（）]*)[)）]")
_FURIGANA = re.compile(r"(?<=[一-鿿々])[(（][ぁ-ゖァ-ヺー]+[)）]")
_REMARK = re.compile(r"\s*(note|nb|n\.b\.|comment|todo|fixme|注)\s*[:：]|\s*(sic|\?+|笑|笑い|咳|拍手|無音|雑音)\s*$")
_SOUND = re.compile(
    r"\b(tone|beep|chime|click|noise|sound|music|jingle|silence|pause|breath|cough|laugh|laughter|chuckle|sigh|sniff"
    r"|sneeze|applause|static|throat|inaudible|unintelligible|whisper)(s|ed|ing)?\b"
)
_PROSE = re.compile(
    r"\b(i|you|he|she|we|they|it|my|your|his|her|our|their|its|the|who|which|that|was|were|had|but|if|as|not)\b"
)
_MAX_NOTE_WORDS = 6
_MAX_NESTING = 3
_LINE_BREAK = "\uffff"
"""Stands for a line break while white space is tidied. No text holds this code point."""


def without_notes(text: str) -> str:
    """Returns the transcript without notes such as "[cough]", or an empty string if it held nothing else.

    Square and angle brackets are taken to hold notes. Parentheses usually hold spoken prose, so they are removed only
    if they hold a transcriber's remark, the name of a sound, or furigana (the reading of the kanji before them).
    """
    plain = " ".join(unicodedata.normalize("NFC", text).split())
    cleaned = _FURIGANA.sub("", plain)
    for _ in range(_MAX_NESTING):
        cleaned = _PARENTHESIS.sub(lambda match: " " if _is_note(match[1]) else match[0], _BRACKETED.sub(" ", cleaned))
    if cleaned == plain:
        return plain
    cleaned = re.sub(r" (?=[,.;:!?、。](?!\w)|[、。])", "", " ".join(cleaned.split()))
    return cleaned if any(map(str.isalnum, cleaned)) else ""


def without_notes_in_lines(text: str) -> str:
    """Returns a long transcript without its notes, but with its line breaks. A note may run over several lines."""
    marked = without_notes(_LINE_BREAK.join(text.splitlines()))
    return marked.replace(_LINE_BREAK, "\n")


def _is_note(inside: str) -> bool:
    inside = inside.casefold()
    names_sound = len(inside.split()) <= _MAX_NOTE_WORDS and _SOUND.search(inside) and not _PROSE.search(inside)
    return bool(names_sound or _REMARK.match(inside))
