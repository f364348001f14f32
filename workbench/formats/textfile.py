"""The one place where users' text files are read and written."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from workbench.errors import FileError

MAX_TEXT_BYTES = 64 * 2**20
_MIXED = "utf-8 with stray bytes"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size to go by.
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > limit else file.read(size or limit + 1)
            if max(len(data), size) > limit:
                raise FileError(path, f"larger than the limit of {limit // 2**20} MB for this kind of file")
            return data
    except OSError as error:
        raise FileError.from_os(path, error) from error


def read_text(path: Path) -> str:
    """The text of a file in any common encoding, with plain newlines."""
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path) -> str:
    try:
        encoding = _encoding(data, path)
        text = _decode_mixed(data) if encoding == _MIXED else data.decode(encoding)
    except UnicodeDecodeError as error:
        raise FileError(path, f"not readable as text at byte {error.start}; save it as UTF-8") from error
    if "\0" in text:
        raise FileError(path, "not a text file")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(data: bytes, path: Path) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even_zeros, odd_zeros = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even_zeros, odd_zeros) > 4 * min(even_zeros, odd_zeros):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    with suppress(UnicodeDecodeError):
        data.decode("utf-8")
        return "utf-8"
    for encoding in ("euc_jp", "cp932"):
        with suppress(UnicodeDecodeError):
            if _looks_japanese(text := data.decode(encoding)):
                if encoding == "euc_jp" and _lacks_kana(text):
                    raise FileError(
                        path, "cannot tell if it is in a Japanese, Chinese or Korean encoding; save it as UTF-8"
                    )
                return encoding
    if _is_mostly_utf8(data):
        return _MIXED
    # Western words have an accent here and there. Whole words of high bytes are another script's code page.
    if re.search(rb"[\xa1-\xff]{5}", data):
        raise FileError(path, "cannot tell which code page it is in; save it as UTF-8")
    return "cp1252"


def _lacks_kana(text: str) -> bool:
    """Chinese and Korean code pages decode as EUC-JP too, but as kanji alone, which no Japanese of any length is."""
    return len(re.findall("[\u4e00-\u9fff]", text[:20000])) >= 30 and not re.search("[\u3041-\u30ff]", text)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray >= stray


def _decode_mixed(data: bytes) -> str:
    """UTF-8 into which something was pasted from a Western code page."""
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
    return data.decode("utf-8", "surrogateescape").translate(strays)


def _looks_japanese(text: str) -> bool:
    """Western accents decode as rare kanji amid Latin letters; Japanese has kana, or kanji that stand apart."""
    wide = [at for at, character in enumerate(text[:20000]) if character > "\x7f"]
    plausible = 0
    for at in wide:
        beside_latin = any(near.isascii() and near.isalpha() for near in text[max(at - 1, 0) : at + 2])
        kana, kanji = "\u3000" <= text[at] <= "\u30ff", "\u4e00" <= text[at] <= "\u9fff"
        plausible += kana or (kanji and not beside_latin)
    return plausible >= 0.7 * len(wide)


def path_within(folder: Path, name: str) -> Path:
    """Where a file with a nested name goes. The name comes from a user's file, and must not lead elsewhere."""
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
    if parts and re.fullmatch("[A-Za-z]:", parts[0]):
        del parts[0]
    path = folder.joinpath(*parts)
    if not parts or ".." in parts or not path.is_relative_to(folder):
        raise FileError(folder, f"the name {name!r} would lead out of this folder")
    return path


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file that takes the place of `path` only once it is whole."""
    if not path.name:
        raise FileError(path, "is a directory")
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            yield file
        partial.replace(path)
    except OSError as error:
        raise FileError.from_os(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as file:
        file.write(text.encode(encoding))
