"""Divides plain text or SSML into sentences."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

from workbench.formats.ssml_text import is_ssml
from workbench.text.languages.base import Language
from workbench.text.ssml.sentence import Pause, Pronounced, Sentence, Styled

if TYPE_CHECKING:
    from workbench.text.ssml.document import Document

Span = TypeVar("Span", Styled, Pronounced)
_LONGEST_WHOLE = 600
"""An `s` element with more characters than this is divided as plain text is."""
_LEAD_IN_S = 0.05
"""How much of a pause between two sentences opens the second."""


def without_markup(text: str, language: Language) -> str:
    """Returns the text that a language's reader is given for SSML. Plain text is returned as it is."""
    return " ".join(sentence.text for sentence in sentences_of(text, language)) if is_ssml(text) else text


def sentences_of(text: str, language: Language) -> Iterator[Sentence]:
    """Returns the sentences of plain text or SSML one at a time. A bad or overlong text is refused at once."""
    if not is_ssml(text):
        return (Sentence(text[start:end], start) for start, end in _places(text, language.split_sentences(text)))
    from workbench.text.ssml.parsing import parse

    return _marked_up(parse(text, language), language)


def _places(text: str, sentences: Iterator[str], offset: int = 0) -> Iterator[tuple[int, int]]:
    end = 0
    for sentence in sentences:
        start = text.index(sentence, end)
        end = start + len(sentence)
        yield offset + start, offset + end


def _sentence_places(document: "Document", language: Language) -> Iterator[tuple[int, int]]:
    text = document.text
    for start, end in pairwise([0, *document.boundaries, len(text)]):
        block = text[start:end]
        is_whole = start in document.whole and len(block) <= _LONGEST_WHOLE and block.strip()
        yield from _places(block, iter([block.strip()]) if is_whole else language.split_sentences(block), start)


def _marked_up(document: "Document", language: Language) -> Iterator[Sentence]:
    """Gives each sentence its part of the markup. A pause between two sentences is all the silence between them."""
    text, marks, pauses = document.text, document.marks, document.pauses
    places = _sentence_places(document, language)
    following: tuple[int, int] | None = next(places, (0, 0))
    notices, mark, pause = tuple(document.notices), 0, 0
    opening: list[Pause] = []
    while following:
        (start, end), following = following, next(places, None)
        stop = following[0] if following else len(text)
        last = next((at for at in range(end, start, -1) if text[at - 1].isalnum()), end)
        own_pauses, opening = opening, []
        while pause < len(pauses) and pauses[pause].at <= stop:
            at, seconds = pauses[pause].at, pauses[pause].seconds
            if following and at >= last:
                opening = [Pause(0, min(seconds / 2, _LEAD_IN_S))]
                seconds -= opening[0].seconds
            own_pauses.append(Pause(at - start, seconds))
            pause += 1
        own_marks = []
        while mark < len(marks) and (
            not following or marks[mark].at < end or (marks[mark].is_before_pause and marks[mark].at <= stop)
        ):
            own_marks.append(replace(marks[mark], at=marks[mark].at - start))
            mark += 1
        yield Sentence(
            text[start:end],
            origins=tuple(zip(document.starts[start:end], document.ends[start:end], strict=True)),
            styles=_within(document.styles, start, end),
            pronounced=_within(document.pronounced, start, end),
            pauses=tuple(own_pauses),
            marks=tuple(own_marks),
            notices=notices,
        )
        notices = ()


def _within(spans: list[Span], start: int, end: int) -> tuple[Span, ...]:
    """Returns the parts of the spans that lie in a sentence, counted from its start."""
    first = bisect_right(spans, start, key=lambda span: span.end)
    stop = bisect_left(spans, end, key=lambda span: span.start)
    return tuple(
        replace(span, start=max(span.start - start, 0), end=min(span.end, end) - start) for span in spans[first:stop]
    )
