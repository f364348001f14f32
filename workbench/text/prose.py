"""Divides a long text into the pieces that a reader would say in one go, however its lines are laid out."""

import re
from collections.abc import Callable, Iterable

_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")
_BROKEN_WORD = re.compile(r"(?<=[^\W\d_])([-\u00ad])\n(?=[^\W\d_])")
_UNSPACED_BREAK = re.compile(r"(?<=[\u3000-\u9fff\uff00-\uffef])\n(?=[\u3000-\u9fff\uff00-\uffef])")
_ENDS_SENTENCE = re.compile(r"[.!?…。．！？؟۔।॥።։။។][\W_]*$")
_MOSTLY = 0.8
_LONGEST_LINE = 200


def prose_sentences(text: str, split: Callable[[str], Iterable[str]]) -> list[str]:
    """Returns the sentences of a text, each on one line. `split` is the language's way to divide a paragraph.

    In wrapped prose, only a blank line ends a paragraph. Otherwise every line is one. If nearly every line is a single
    sentence, the text is a script, and the odd line that holds two short sentences stays whole.
    """
    text = "\n".join(" ".join(line.split()) for line in text.splitlines())
    lines = {line: list(split(line)) for line in text.split("\n") if line}
    ends_inside = sum(len(parts) - 1 for parts in lines.values())
    ends_outside = sum(bool(_ENDS_SENTENCE.search(line)) for line in lines)
    if 2 * ends_outside < len(lines) and ends_inside > ends_outside / 2:
        return [sentence for each in _PARAGRAPH_BREAK.split(text) for sentence in split(_unwrapped(each, text))]
    is_script = sum(len(parts) == 1 for parts in lines.values()) >= _MOSTLY * len(lines)
    return [
        sentence
        for line in filter(None, text.split("\n"))
        for sentence in ([line] if is_script and len(line) <= _LONGEST_LINE else lines[line])
    ]


def _unwrapped(paragraph: str, text: str) -> str:
    """Joins the lines. A hyphen at a line's end stays only if the text has that hyphenated word elsewhere too."""

    def mended(hyphen: re.Match[str]) -> str:
        before = paragraph[max(hyphen.start() - 3, 0) : hyphen.start()]
        after = paragraph[hyphen.end() : hyphen.end() + 3]
        return "-" if after[0].isupper() or f"{before}-{after}" in text else ""

    return _UNSPACED_BREAK.sub("", _BROKEN_WORD.sub(mended, paragraph)).replace("\n", " ").strip()
