"""Tells a text file's encoding from its bytes, and refuses where they leave it in doubt.

Most legacy code pages cannot be told apart by their bytes, so the user may name one. See `reading_in`.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass

from workbench.errors import WorkbenchError

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "iso8859-2": "Central European (ISO 8859-2)",
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8-r": "Russian (KOI8-R)",
    "koi8-u": "Ukrainian (KOI8-U)",
    "cp866": "Cyrillic (DOS 866)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp1258": "Vietnamese (Windows-1258)",
    "cp874": "Thai (Windows-874)",
    "gb18030": "Simplified Chinese (GBK, GB 18030)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (EUC-KR)",
    "cp932": "Japanese (Shift-JIS)",
    "euc_jp": "Japanese (EUC-JP)",
}
"""The usual code pages, by Python's name for each. Any other that Python knows may be named too."""
HOW_TO_NAME = "save it as UTF-8, or name its encoding, as in --encoding windows-1251"
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "euc_kr": "cp949", "shift_jis": "cp932"}
"""Files that go by these names often hold characters that were added to the code page later."""
_NOT_CODE_PAGES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "charmap")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 20_000
_WIDE = re.compile("[^\0-\x7f]")
_KANA = re.compile("[\u3041-\u30ff]")
_KANJI = re.compile("[\u4e00-\u9fff]")
_JAPANESE = re.compile("[\u3000-\u30ff\uff01-\uff5e]|(?<![A-Za-z])[\u4e00-\u9fff](?![A-Za-z])")
_WORD_OF_HIGH_BYTES = re.compile("(?<![A-Za-z\xa1-\xff])(?![«¿¡])[\xa1-\xff]{2,}+(?![A-Za-z])")
_FOREIGN = re.compile("[\xa1-\xff]{5}|[¤¦¨¬¯¸][A-Za-z\xa1-\xff]|[a-z][³¹¾][a-z]")
"""What Windows-1252 makes of a Cyrillic word, of Big5, and of some Polish and Slovak letters."""
_WESTERN_PUNCTUATION = re.compile(rb"\x92s|\x97\x97")
"""An apostrophe with an s, and two dashes, are each a kanji in Shift-JIS."""


@dataclass
class Decoding:
    """The encoding that the user named, if any, and what had to be presumed without one."""

    named: str = ""
    presumed_western: bool = False
    """Whether a file was taken for Windows-1252. Czech or Turkish text passes for that too, with the wrong accents."""


_decoding: ContextVar[Decoding] = ContextVar("decoding")


def encoding_named(name: str) -> str:
    """Returns Python's name for an encoding. An empty name or `auto` gives an empty one, which means none is named."""
    if name.strip().lower() in ("", "auto"):
        return ""
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(re.sub(r"(?i)^win(dows)?[-_ ]?(?=\d)", "cp", name.strip())).name
        "a".encode(codec)  # This refuses codecs that are not for text, such as base64.
        if codec not in _NOT_CODE_PAGES:
            return _SUPERSETS.get(codec, codec)
    raise WorkbenchError(f"unknown encoding {name[:40]!r}; some usual ones are {', '.join(CODE_PAGES)}")


@contextmanager
def reading_in(encoding: str) -> Iterator[Decoding]:
    """Within the block, this thread reads files that are not Unicode in `encoding`. If it is empty, their bytes decide.

    Files in UTF-8 or UTF-16 are still read as such, so a corpus may mix them with the code page.
    """
    decoding = Decoding(encoding_named(encoding))
    token = _decoding.set(decoding)
    try:
        yield decoding
    finally:
        _decoding.reset(token)


def decoded(data: bytes) -> str:
    decoding = _decoding.get(Decoding())
    if decoding.named.startswith("iso2022") and b"\x1b" in data:  # These use seven bits, so they pass for UTF-8.
        return _as_named(data, decoding.named)
    try:
        text = _as_unicode(data)
    except UnicodeDecodeError as error:
        raise WorkbenchError(f"not readable as text at byte {error.start}; save it as UTF-8") from error
    if text is None and decoding.named:
        text = _as_mostly_utf8(data, decoding.named) or _as_named(data, decoding.named)
    if "\0" in (data.decode("latin-1") if text is None else text):
        raise WorkbenchError("not a text file: it holds NUL bytes")
    if text is None:
        text = _as_japanese(data) or _as_mostly_utf8(data)
    if text is None:
        text = _as_western(data)
        if text is None:
            raise WorkbenchError(f"cannot tell which code page it is in; {HOW_TO_NAME}")
        decoding.presumed_western = True
    return text


def _as_named(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise WorkbenchError(f"line {line} is not in the encoding {encoding}; {HOW_TO_NAME}") from error


def _as_unicode(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    for encoding in ("utf-16-le", "utf-16-be"):
        if _is_bare_utf16(data[:_SAMPLE], encoding):
            return data.decode(encoding)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    return None


def _is_bare_utf16(sample: bytes, encoding: str) -> bool:
    """Much of it must read as ASCII or kana. Other text with a stray NUL reads as a jumble of kanji."""
    if b"\0" not in sample or len(sample) % 2:
        return False
    text = sample.decode(encoding, "replace")
    telling = len(re.findall("[\t\n\r -~\u3041-\u30ff]", text))
    return telling >= max(2, len(text) / 3)


def _as_japanese(data: bytes) -> str | None:
    if _WESTERN_PUNCTUATION.sub(b"", data).isascii():
        return None
    for encoding in ("euc_jp", "cp932"):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            start = _first_wide(text)
            wide = "".join(_WIDE.findall(text, start, start + _SAMPLE))
            # Western accents decode as rare kanji amid Latin letters.
            if len(_JAPANESE.findall(text, start, start + _SAMPLE)) < 0.7 * len(wide):
                continue
            # Chinese, Korean and Cyrillic code pages decode as EUC-JP too, but as kanji alone.
            if 20 * len(_KANA.findall(wide)) >= len(wide) or (encoding == "cp932" and _are_common_kanji(wide)):
                return text
            if _KANJI.search(wide):
                raise WorkbenchError(f"cannot tell if its code page is Japanese or another; {HOW_TO_NAME}")
    return None


def _first_wide(text: str) -> int:
    found = _WIDE.search(text)
    return found.start() if found else 0


def _are_common_kanji(wide: str) -> bool:
    """Shift-JIS begins these with bytes that are no letters in other code pages."""
    return sum(character.encode("cp932")[0] <= 0x98 for character in wide) >= 0.7 * len(wide)


def _as_mostly_utf8(data: bytes, pasted: str = "cp1252") -> str | None:
    """UTF-8 into which something was pasted from the code page `pasted`."""
    text = data.decode("utf-8", "surrogateescape")
    # In another code page, valid sequences turn up by chance, but next to invalid ones.
    if re.search("[\udc80-\udcff][^\0-\x7f\udc80-\udcff]|[^\0-\x7f\udc80-\udcff][\udc80-\udcff]", text):
        return None
    valid, plain = len(data.decode("utf-8", "ignore")), len(text.encode("ascii", "ignore"))
    if valid - plain < len(text) - valid:
        return None
    return re.sub(
        "[\udc80-\udcff]+", lambda run: run[0].encode(errors="surrogateescape").decode(pasted, "replace"), text
    )


def _as_western(data: bytes) -> str | None:
    """Western words have an accent here and there. Whole words of high bytes are another script's code page."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return None
    if _FOREIGN.search(text):
        return None
    sample = text[max(_first_wide(text) - 1, 0) :][:_SAMPLE]
    apart = sum(len(run) for run in _WORD_OF_HIGH_BYTES.findall(sample))
    return None if 2 * apart > len(_WIDE.findall(sample)) else text
