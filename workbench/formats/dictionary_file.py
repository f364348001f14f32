"""Reads a pronouncing dictionary as Montreal Forced Aligner, CMUdict or Festival writes it."""

import re
from collections.abc import Iterator
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import decode, read_bytes

MAX_WORDS = 500_000
MAX_WORD_LETTERS, MAX_WORD_PHONES = 200, 300
SYLLABLE = "§"
"""Begins each syllable of a syllabified Festival entry, and is followed by the number that gives its stress."""
_MAX_BYTES = 256 * 2**20
_MAX_LINES = 6 * MAX_WORDS
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_COMMENT = re.compile(r"\s#(?:\s.*)?$")
_DECIMAL = re.compile(r"\d*[.,]\d+(?:[eE][-+]?\d+)?|\d[eE][-+]\d+")
_TABLE_ROW = re.compile(r'"[^"]+"[\t ]|[^\s,;]+[,;][^\s,;]')
_LIST = r"\((?:[^()]++|{})*+\)"
_NESTED = _LIST.format(_LIST.format(_LIST.format(r"\([^()]*+\)")))
_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_HEAD = r"""\(\s*+lex\.add\.entry\s*+'\s*+"""
_ENTRY = re.compile(rf"({_HEAD})?\(\s*+({_STRING})\s*+(?:[^\s()]++|{_NESTED})\s*+({_NESTED})(?:\s*+{_NESTED})?\s*+\)")
_BETWEEN = re.compile(r"(?:\s++|MNCL|\(\s*+(?:lex\.(?!add\.entry)|provide|require)[^()]*+\))*+")
_CLOSING = re.compile(r"\s*+\)")
_SYLLABLE = re.compile(r"\(\s*+\(([^()]++)\)\s*+(\d)\s*+\)")

_Line = tuple[int, str, float, str]
"""A line's number, its word, the probability of its variant, and its symbols between spaces."""


def read_dictionary(path: Path) -> dict[str, list[str]]:
    """Returns each word's variants, the likeliest first. A variant is the file's own symbols between spaces."""
    text = decode(read_bytes(path, _MAX_BYTES), path)
    if text.count("\n") > _MAX_LINES:
        raise FileError(path, f"more than {_MAX_LINES:,} lines; a dictionary may have at most {MAX_WORDS:,} words")
    is_scheme = re.search(rf"^\s*+(?:{_HEAD}|\(\s*+{_STRING}\s)", text[:100_000], re.MULTILINE)
    _check_size(text, bool(is_scheme), path)
    entries: dict[str, list[str]] = {}
    probabilities: dict[tuple[str, str], float] = {}
    for number, word, probability, symbols in _festival(text, path) if is_scheme else _columns(text, path):
        if not word or not symbols:
            raise FileError(path, f"line {number}: {word[:40]!r} has no phones; a line needs a word, then its phones")
        if len(word) > MAX_WORD_LETTERS or symbols.count(" ") >= MAX_WORD_PHONES:
            limits = f"{MAX_WORD_LETTERS} letters and {MAX_WORD_PHONES} phones"
            raise FileError(path, f"line {number}: a word may have at most {limits}")
        entries.setdefault(word, []).append(symbols)
        if probability != 1:
            probabilities[word, symbols] = probability
    if not entries:
        raise FileError(path, "no words in it; each line needs a word, then its phones")
    for word, variants in entries.items():
        if len(variants) > 1:
            ranked = sorted((-probabilities.get((word, each), 1), at, each) for at, each in enumerate(variants))
            variants[:] = [each for _, _, each in ranked]
    return entries


def _check_size(text: str, is_scheme: bool, path: Path) -> None:
    """Counts the words before any entry is parsed, so that too many are refused at once."""
    if not is_scheme and text.count("\n") < MAX_WORDS:
        return
    pattern = rf"\(\s*+({_STRING})\s" if is_scheme else r"\n *+(?!;;;|# )([^\t\n(]++(?=[\t(])|[^\s(]++)"
    if not is_scheme and "\t" not in text:
        pattern = r"\n *+(?!;;;|# )([^\s(]++)"
    if (count := len(set(re.findall(pattern, "\n" + text)))) > MAX_WORDS:
        raise FileError(path, f"it has {count:,} words; the limit is {MAX_WORDS:,}")


def _columns(text: str, path: Path) -> Iterator[_Line]:
    """Reads lines of a word, up to four probabilities, and phones."""
    lines = text.split("\n")
    sample = [(number, line) for number, line in enumerate(lines[:500], 1) if line.strip() and line[0] not in ";#"]
    if 2 * len(rows := [number for number, line in sample if _TABLE_ROW.match(line)]) > len(sample):
        raise FileError(
            path, f"line {rows[0]}: part the columns with tabs or spaces, and leave out any quotation marks"
        )
    # A bare 1 is a vowel in SAMPA, so it counts as a probability only where most lines have one.
    seconds = [fields[1] for line in lines[:: len(lines) // 500 + 1] if len(fields := line.split()) > 2]
    is_weighted = 2 * sum(each == "1" or bool(_DECIMAL.fullmatch(each)) for each in seconds) > len(seconds)
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if not line or line.startswith((";;;", "# ")):
            continue
        if "#" in line:
            line = _COMMENT.sub("", line)
        word, _, rest = line.partition("\t" if "\t" in line else " ")
        if SYLLABLE in rest:
            raise FileError(path, f"line {number}: {SYLLABLE} cannot be part of a phone")
        fields, columns = rest.split(), 0
        for field in fields[:4]:
            if field[0].isalpha() or not (_DECIMAL.fullmatch(field) or (is_weighted and field in ("0", "1"))):
                break
            columns += 1
        before_phones, _, phones = rest.rpartition("\t")
        if is_weighted and " " in phones and len(before_phones.split()) > columns:
            raise FileError(path, f"line {number}: {fields[columns][:40]!r} is not a probability")
        probability = float(fields[0].replace(",", ".")) if columns else 1.0
        word = word.strip()
        yield number, _VARIANT.sub("", word) if word[-1] == ")" else word, probability, " ".join(fields[columns:])


def _festival(text: str, path: Path) -> Iterator[_Line]:
    """Reads entries such as ("word" nil (w er1 d)) and ("word" nil (((w er d) 1))), alone or in `lex.add.entry`."""
    if ";" in text:
        text = re.sub(rf"({_STRING})|;.*", lambda found: found[1] or "", text)
    at, counted, number = 0, 0, 1
    while (between := _BETWEEN.match(text, at)) and (at := between.end()) < len(text):
        number, counted = number + text.count("\n", counted, at), at
        entry = _ENTRY.match(text, at)
        end = _CLOSING.match(text, entry.end()) if entry and entry[1] else entry
        if not entry or not end:
            raise FileError(path, f'line {number}: not a Festival entry such as ("word" nil (w er1 d))')
        at, word, body = end.end(), re.sub(r"\\(.)", r"\1", entry[2][1:-1]), entry[3][1:-1].replace('"', "")
        if "(" in body:
            body = _SYLLABLE.sub(rf" {SYLLABLE}\2 \1 ", body)
        if "(" in body or body.strip().isdigit():
            raise FileError(path, f"line {number}: the entry for {word[:40]!r} holds neither phones nor syllables")
        yield number, word.strip(), 1.0, " ".join(body.split())
