"""The text of an SSML document without its tags, and the markup by its places in that text."""

import re
import unicodedata
from array import array
from dataclasses import replace

from workbench.text.ssml.sentence import Mark, Pause, Pronounced, Style, Styled

_SPACE_OR_NOT = re.compile(r"([ \t\r\n]+)|[^ \t\r\n]+")


class Document:
    """It is filled from beginning to end. Spaces and line ends in a row become one space, as is usual in XML."""

    def __init__(self) -> None:
        self.starts, self.ends = array("i"), array("i")
        """The stretch of the input that gave each character."""
        self.styles: list[Styled] = []
        self.pronounced: list[Pronounced] = []
        self.pauses: list[Pause] = []
        self.marks: list[Mark] = []
        self.boundaries: list[int] = []
        """Where a sentence must end."""
        self.whole: set[int] = set()
        """The boundaries at which an `s` element begins."""
        self.notices: list[str] = []
        self._parts: list[str] = []
        self._gap = ""
        """What is to part the next text from the last: nothing, a space, or a line end, which some scripts drop."""
        self._is_apart = False
        self._open_marks = 0
        """How many of the last marks have no word or pause after them yet."""
        self._is_paused = False

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def text(self) -> str:
        return "".join(self._parts)

    def write(self, text: str, start: int, end: int, style: Style, is_literal: bool = False) -> None:
        """Adds text that came from a stretch of the input. If `is_literal`, it stands there letter for letter."""
        for part in _SPACE_OR_NOT.finditer(text):
            if part[1]:
                self._gap = "\n" if "\n" in part[1] + self._gap else " "
                continue
            if self._needs_space(part[0][0]):
                self._parts.append(" ")
                self.starts.append(self.ends[-1])
                self.ends.append(self.ends[-1])
            first, count, origin = len(self), len(part[0]), start + part.start()
            self._parts.append(part[0])
            self.starts.extend(range(origin, origin + count) if is_literal else [start] * count)
            self.ends.extend(range(origin + 1, origin + count + 1) if is_literal else [end] * count)
            self._gap, self._is_apart = "", False
            if any(unicodedata.category(each)[0] != "P" for each in part[0]):
                self._open_marks, self._is_paused = 0, False
            if self.styles and self.styles[-1].style == style and self.styles[-1].end >= first - 1:
                self.styles[-1] = Styled(self.styles[-1].start, len(self), style)
            elif style != Style():
                self.styles.append(Styled(first, len(self), style))

    def keep_apart(self) -> None:
        """Keeps what follows from running into one word with what came before."""
        self._is_apart = True

    def end_sentence(self, opens_whole: bool = False) -> None:
        self.boundaries.append(len(self))
        self.whole.add(len(self)) if opens_whole else self.whole.discard(len(self))
        self._gap = " "

    def mark(self, name: str) -> None:
        self.marks.append(Mark(len(self), name))
        self._open_marks += 1

    def close_marks(self) -> None:
        """Ties the marks since the last word to the end of that word, unless a pause lies between."""
        if self._open_marks and not self._is_paused:
            self.marks[-self._open_marks :] = [
                replace(mark, is_before_pause=True) for mark in self.marks[-self._open_marks :]
            ]
        self._open_marks = 0

    def pause(self, seconds: float, symbol: str = "") -> float:
        """Adds a pause, and returns its length together with any that came straight before it.

        In a text of phones, the pause is also written as its `symbol`.
        """
        self.close_marks()
        if self._is_paused:
            seconds += self.pauses.pop().seconds
        if symbol and seconds and self.ends and self.boundaries[-1:] != [len(self)]:
            self.write(f" {symbol} ", self.ends[-1], self.ends[-1], Style())
        self.pauses.append(Pause(len(self), seconds))
        self._is_paused = self._is_apart = True
        return seconds

    def _needs_space(self, first: str) -> bool:
        if not self._parts or not (self._gap or self._is_apart):
            return False
        last = self._parts[-1][-1]
        if self._gap != " " and any(unicodedata.east_asian_width(each) in "WF" for each in (last, first)):
            return False
        return bool(self._gap) or (first.isalnum() and last not in "'’\"“‘($£€¥¿¡")
