"""Gathers the import report's notes by kind, so that hundreds of like problems take a few lines."""

import re
from collections import defaultdict
from collections.abc import Sequence

from workbench.project.corpus.listing import Skipped

MOST_IN_FULL = 5
"""The largest group that is listed whole, since a count with examples would be no shorter."""
_EXAMPLES = 3
_KIND_WORDS = 7
_PARTICULARS = re.compile(r"""“[^”]*”|"[^"]*"|(?<!\w)'.*?'(?!\w)|\([^()]*\)|\[.*?\]|[^\s:]*(?:\d|/|_|\.\w)[^\s:]*""")
"""Quotations, asides, numbers and file names, in which notes of one kind differ."""


def grouped(notes: Sequence[Skipped]) -> list[list[Skipped]]:
    """Returns the notes in groups of one kind, in the order in which the kinds first occur."""
    groups = defaultdict(list)
    for note in notes:
        groups[_kind(note.reason)].append(note)
    return list(groups.values())


def _kind(reason: str) -> tuple[str, ...]:
    """Returns the opening words of a reason without its particulars. What follows a colon is detail."""
    opening = _PARTICULARS.sub("", reason).partition(": ")[0]
    return tuple(word.removesuffix("s") for word in re.findall(r"\w+", opening or reason)[:_KIND_WORDS])


def in_full(group: Sequence[Skipped]) -> list[str]:
    """Returns a line for each note."""
    return [f"  {note.subject}: {note.reason}" for note in group]


def in_brief(group: Sequence[Skipped]) -> list[str]:
    """Returns the lines that give a group's size and a few examples. A small group is given in full."""
    if len(group) <= MOST_IN_FULL:
        return in_full(group)
    examples, more = group[:_EXAMPLES], f"and {len(group) - _EXAMPLES:,} more"
    if len({note.reason for note in group}) == 1:
        subjects = "; ".join(note.subject for note in examples)
        return [f"  {len(group):,} times: {group[0].reason}", f"    {subjects}; {more}"]
    return [f"  {len(group):,} of one kind:", *(f"  {line}" for line in in_full(examples)), f"    {more}"]
