"""Open JTalk's analysis of a sentence, by way of the optional library haqumei."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from threading import Lock
from typing import TYPE_CHECKING

from workbench.errors import WorkbenchError
from workbench.speech.reading import Break
from workbench.text.japanese.morae import Mora, morae_of

if TYPE_CHECKING:
    from haqumei import Haqumei, WordPhonemeDetail

_LOCK = Lock()
_NOT_PHONES = frozenset({"pau", "sp", "sil", "unk"})
_FUNCTION_CLASSES = ("助詞", "助動詞")
_UNFIT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class Morpheme:
    """A word, or with no morae a stretch of punctuation or of something unreadable."""

    text: str
    start: int
    end: int
    morae: tuple[Mora, ...] = ()
    starts_group: bool = True
    accent: int = 0
    """In the first word of an accent phrase: the mora of the phrase that the pitch falls from, or 0."""
    is_function: bool = False
    guessed: bool = False
    pause: Break = Break.NONE
    alternatives: tuple[tuple[int, Mora], ...] = ()
    """What a speaker may say instead of the mora at an index."""


def prepare() -> None:
    """Load the dictionary, so that no later call has to wait for it."""
    with _LOCK:
        _engine()


def analyse(sentence: str) -> list[Morpheme]:
    """Of a text no longer than `splitting.sentences` gives."""
    with _LOCK:
        engine = _engine()
        try:
            details = engine.g2p_mapping_detailed(_UNFIT.sub(" ", sentence))
        except (RuntimeError, ValueError):
            return [Morpheme(sentence, 0, len(sentence))]
    return [_morpheme(detail, sentence) for detail in details]


@cache
def _engine() -> "Haqumei":
    try:
        from haqumei import Haqumei
    except ImportError as error:
        raise WorkbenchError(
            'Japanese text needs the [ja] extra: pip install "voice-workbench[ja]"'
            ' (on an Intel Mac, install a Rust compiler and then run "pip install haqumei")'
        ) from error
    return Haqumei()


def _morpheme(detail: "WordPhonemeDetail", sentence: str) -> Morpheme:
    start, end = detail.char_span
    written = sentence[start:end]
    # Only high vowels have a devoiced phone of their own.
    phones = [p.lower() if p in ("A", "E", "O") else p for p in detail.phonemes if p not in _NOT_PHONES]
    if not phones:
        return Morpheme(written, start, end, pause=_pause(written, detail.phonemes))
    is_as_written = unicodedata.normalize("NFKC", written) == unicodedata.normalize("NFKC", detail.word)
    return Morpheme(
        written if is_as_written else detail.word,
        start,
        end,
        morae_of(phones),
        starts_group=detail.chain_flag != 1,
        accent=max(detail.accent_nucleus, 0),
        is_function=detail.pos in _FUNCTION_CLASSES,
        guessed=detail.is_unknown,
    )


def _pause(written: str, phones: list[str]) -> Break:
    if set(written) & set("?？⁇⁈⁉"):
        return Break.QUESTION
    if set(written) & set("。｡!！"):
        return Break.SENTENCE
    return Break.PHRASE if "pau" in phones or set(written) & set("、，") else Break.NONE
