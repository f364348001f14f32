"""Listeners' ratings as CSV: our own export, and what other tools and spreadsheets save."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.tables import Row, read_table, write_table

DEFAULT_SCALE = "overall"
MAX_SYSTEMS = 60
MAX_SCALES = 30
_LARGEST_SCORE = 1e9
_PAIRED_SCORES = {"ab": (-1, 0, 1), "cmos": range(-3, 4), "abx": (0, 1)}
_KINDS = ("mos", "mushra", "typing", *_PAIRED_SCORES)
_REQUIRED = ("listener", "sentence", "system", "score")
# Where a file has several of a column's names, the earliest here wins.
_NAMES = {
    "listener": "listener sessionuuid participant subject rater worker assessor judge evaluator annotator respondent "
    "user email name 被験者 評価者 聴取者",
    "sentence": "sentence utterance utt trial item sample text prompt stimulus filename file 文 発話",
    "system": "system ratingstimulus stimuli condition method model preset voice algorithm システム 手法",
    "score": "score ratingscore stimulirating rating mos opinionscore grade vote value response answer "
    "評価 評点 スコア",
    "scale": "scale dimension attribute criterion aspect question 尺度",
    **{name: name for name in ("kind", "versus", "role", "included", "unanswered")},
}
_REMARKS = re.compile(r"comments?|notes?|remarks?|date|time|timestamp|age|gender|sex|order|seconds|duration|")
_NO_SCORE = re.compile(r"|[-–—.?]+|#?n\.?/?a\.?|nan|null|none|missing|skipped", re.IGNORECASE)
_SUMMARY = re.compile(r"((grand|sub) ?)?(totals?|sum|mean|average|avg|median|stdev|合計|平均):?|\S+ total", re.I)
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_LABELLED = re.compile(r"([0-9])\s*[-–:=(]?\s*[^\W\d][^\d]+")
_DECISIONS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True, slots=True)
class Rating:
    listener: str
    sentence: str
    system: str
    score: float
    """With `versus`: how much better `system` was, or in ABX 1 for a right answer and 0 for a wrong one."""
    scale: str = DEFAULT_SCALE
    versus: str = ""
    """The system played as B, where `system` was A."""
    text: str = ""
    typed: str = ""


@dataclass(frozen=True)
class Ratings:
    rows: tuple[Rating, ...]
    kind: str = ""
    """Empty for scores from another tool."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """`reference` or `anchor`, by system."""
    decisions: Mapping[str, bool] = field(default_factory=dict)
    """Listeners whom a person has included or excluded."""
    unanswered: Mapping[str, int] = field(default_factory=dict)
    """By listener: how many trials are left."""
    empty_scores: int = 0
    respelt: Mapping[str, str] = field(default_factory=dict)
    """Names that were taken for another spelling in the same file."""


def write_ratings(path: Path, ratings: Ratings, included: Mapping[str, bool]) -> None:
    header = [*_REQUIRED, "scale", "kind", "versus", "role", "included", "unanswered", "text", "typed"]
    rows: list[Sequence[str | float]] = [header]
    for each in ratings.rows:
        score = int(each.score) if float(each.score).is_integer() else each.score
        rated = (each.listener, each.sentence, each.system, score, each.scale)
        test = (ratings.kind, each.versus, ratings.roles.get(each.system, ""))
        standing = ("yes" if included[each.listener] else "no", ratings.unanswered.get(each.listener, 0))
        rows.append((*rated, *test, *standing, each.text, each.typed))
    write_table(path, rows)


def read_ratings(path: Path) -> Ratings:
    rows = read_table(path).rows
    if not rows:
        raise FileError(path, "is empty; it needs the columns listener, sentence, system and score")
    at = max(range(min(len(rows), 12)), key=lambda at: len(_columns(rows[at]).keys() & _REQUIRED))
    header = rows[at]
    # Files that were pasted together repeat their header.
    sheet = _Sheet(path, header, [row for row in rows[at + 1 :] if row.cells != header.cells])
    ratings = sheet.read()
    if not ratings.rows:
        raise FileError(path, "holds no scores")
    for what, limit in (("system", MAX_SYSTEMS), ("versus", MAX_SYSTEMS + 1), ("scale", MAX_SCALES)):
        if (count := len({getattr(each, what) for each in ratings.rows})) > limit:
            raise FileError(path, f"the {what} column has {count:,} different names; the limit is {limit}")
    return ratings


def _plain(title: str) -> str:
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", unicodedata.normalize("NFKC", title[:200]).casefold())


def _columns(header: Row) -> dict[str, list[int]]:
    titles, found = [_plain(cell) for cell in header.cells], {}
    for column, names in _NAMES.items():
        for name in (stem + ending for stem in names.split() for ending in ("", "s", "id", "name", "no", "number")):
            if name in titles:
                found[column] = [at for at, title in enumerate(titles) if title == name]
                break
    return found


def _name(cell: str) -> str:
    return unicodedata.normalize("NFC", cell).replace("\xa0", " ")


def _usual_spellings(names: Sequence[str]) -> dict[str, str]:
    """For names that differ from a commoner one only in case, width, spacing or a final full stop."""
    usual: dict[str, str] = {}
    respelt = {}
    for name, _ in Counter(filter(None, names)).most_common():
        key = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
        if usual.setdefault(key, name) != name:
            respelt[name] = usual[key]
    return respelt


class _Sheet:
    def __init__(self, path: Path, header: Row, rows: Sequence[Row]) -> None:
        self._path, self._header, self._rows = path, header, rows
        found = _columns(header)
        for column, places in found.items():
            if len(places) > 1:
                raise self._error(header, f"there are {len(places)} {column} columns; keep one")
        self._places = {column: places[0] for column, places in found.items()}
        self._usual: dict[str, dict[str, str]] = {}
        self._respelt: dict[str, str] = {}
        kind = self._cell(rows[0], "kind").lower() if rows else ""
        self._kind = kind if kind in _KINDS else ""
        # Our own export spells each name one way, so there "RMS" and "rms" are two systems.
        for column in () if self._kind else ("listener", "sentence", "system", "scale"):
            self._usual[column] = _usual_spellings([self._cell(row, column) for row in rows])
            self._respelt |= self._usual[column]

    def read(self) -> Ratings:
        wide_columns = self._wide_columns()
        found = [rating for row in self._rows for rating in self._ratings_in(row, wide_columns)]
        rows = tuple(rating for rating in found if rating)
        if not self._kind:
            roles, empty = _mushra_roles(rows), len(found) - len(rows)
            return Ratings(rows, "mushra" if roles else "", roles, self._decisions(), {}, empty, self._respelt)
        roles = self._by("system", "role")
        left = {name: int(text) for name, text in self._by("listener", "unanswered").items() if _is_count(text)}
        return Ratings(rows, self._kind, roles, self._decisions(), left, len(found) - len(rows))

    def _cell(self, row: Row, column: str) -> str:
        text = _name(row.cell(self._places[column])) if column in self._places else ""
        return self._usual[column].get(text, text) if column in self._usual else text

    def _by(self, key: str, column: str) -> dict[str, str]:
        return {self._cell(row, key): text.lower() for row in self._rows if (text := self._cell(row, column))}

    def _decisions(self) -> dict[str, bool]:
        return {name: _DECISIONS[text] for name, text in self._by("listener", "included").items() if text in _DECISIONS}

    def _error(self, row: Row, cause: str) -> FileError:
        return FileError(self._path, f"line {row.line}: {cause}")

    def _wide_columns(self) -> dict[int, str]:
        """The system of each column, if the file has a column for each instead of `system` and `score`."""
        missing = [column for column in _REQUIRED if column not in self._places]
        if not missing:
            return {}
        others = {
            at: _name(title)
            for at, title in enumerate(self._header.cells)
            if at not in self._places.values()
            and not (_REMARKS.fullmatch(_plain(title)) or _SUMMARY.fullmatch(title))
            and any(_NUMBER.fullmatch(row.cell(at)) for row in self._rows[:200])
        }
        if missing == ["system", "score"] and len(set(others.values())) == len(others) > 1:
            return others
        has = ", ".join(self._header.cells)[:120]
        raise self._error(self._header, f"no column is named {' or '.join(missing)}; the header has: {has}")

    def _ratings_in(self, row: Row, wide_columns: Mapping[int, str]) -> Iterator[Rating | None]:
        """None for each empty score."""
        listener, sentence = self._cell(row, "listener"), self._cell(row, "sentence")
        if len(row.cells) > len(self._header.cells):
            raise self._error(row, "more cells than the header has; put quotes round any that hold a comma")
        if not self._kind and (_SUMMARY.fullmatch(listener) or _SUMMARY.fullmatch(sentence)):
            raise self._error(row, "this looks like a row of totals, not a rating; delete it")
        columns = wide_columns or {self._places["score"]: self._cell(row, "system")}
        for column, name in (
            ("listener", listener),
            ("sentence", sentence),
            *(("system", n) for n in columns.values()),
        ):
            if not name:
                raise self._error(row, f"the {column} is missing; fill it in, or delete the row")
        scale = self._cell(row, "scale") or DEFAULT_SCALE
        for at, system in columns.items():
            score = self._score(row, row.cell(at))
            yield None if score is None else Rating(listener, sentence, system, score, scale, self._versus(row, score))

    def _score(self, row: Row, cell: str) -> float | None:
        text = unicodedata.normalize("NFKC", cell[:100]).replace("−", "-").lstrip("'").strip()
        if _NO_SCORE.fullmatch(text):
            return None
        if labelled := _LABELLED.fullmatch(text):
            return float(labelled[1])
        score = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.inf
        if abs(score) > _LARGEST_SCORE:
            raise self._error(row, f"{cell[:40]!r} is not a score; write a number, or leave it empty")
        return score

    def _versus(self, row: Row, score: float) -> str:
        if self._kind and self._cell(row, "kind").lower() != self._kind:
            raise self._error(row, f"the kind is not {self._kind}, as above; analyse each test by itself")
        if self._kind not in _PAIRED_SCORES:
            return ""
        versus, allowed = self._cell(row, "versus"), _PAIRED_SCORES[self._kind]
        if versus in ("", self._cell(row, "system")):
            raise self._error(row, "the versus column must name the other system")
        if score not in allowed:
            raise self._error(row, f"the score must be one of {', '.join(map(str, allowed))}, not {score:g}")
        return versus


def _is_count(text: str) -> bool:
    return bool(re.fullmatch("[1-9][0-9]{0,8}", text))


def _mushra_roles(rows: Sequence[Rating]) -> dict[str, str]:
    """Other tools mark the hidden reference and the anchors only by their names."""
    names = {system: _plain(system) for system in {each.system for each in rows}}
    references = [system for system, name in names.items() if name in ("reference", "hiddenreference", "hiddenref")]
    if len(references) != 1 or not 90 <= max(each.score for each in rows) <= 100:
        return {}
    return {references[0]: "reference"} | {system: "anchor" for system, name in names.items() if "anchor" in name}
