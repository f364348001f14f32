"""HTK's levels: states, phones and words side by side, each named on the line where it begins."""

import re
from collections.abc import Sequence
from dataclasses import replace

from workbench.formats.labels.htk_strings import has_bare_backslashes, read_fields
from workbench.formats.labels.label_file import Malformed
from workbench.formats.labels.times import is_number
from workbench.speech.labels import Interval, Tier

_MAX_LEVELS = 20
_MAX_LINE_LENGTH = 10_000
_STATE = re.compile(r"(.+)(?:\[(\d{1,2})\]|_s(\d)(?:_\d+)?)")


def has_scores(rows: Sequence[Interval]) -> bool:
    seconds = (row.label.split()[1:2] for row in rows)
    return all(second and "." in second[0] and is_number(second[0]) for second in seconds)


def split_levels(rows: Sequence[Interval]) -> tuple[Tier, ...]:
    levels: list[list[Interval]] = []
    is_bare = has_bare_backslashes(row.label for row in rows)
    for row in rows:
        names = _names(row.label, is_bare)
        if len(names) > _MAX_LEVELS:
            raise Malformed(f"a line holds {len(names):,} labels; the limit is {_MAX_LEVELS}")
        levels += [[] for _ in names[len(levels) :]]
        for depth, level in enumerate(levels):
            if depth < len(names):
                level.append(Interval(row.start_s, row.end_s, names[depth]))
            else:
                level[-1] = replace(level[-1], end_s=row.end_s)
    if len(levels) == 1:
        return merged_states(tuple(levels[0]))
    has_states = _STATE.fullmatch(levels[0][0].label) or (len(levels) == 3 and len(levels[0]) > 2 * len(levels[1]))
    titles = ["states", "phones", "words"][0 if has_states else 1 :]
    titles += [f"level {depth + 1}" for depth in range(len(titles), len(levels))]
    return tuple(Tier(title, tuple(level)) for title, level in zip(titles, levels, strict=False))


def _names(text: str, is_bare: bool) -> list[str]:
    """Each name may be followed by its score."""
    if len(text) > _MAX_LINE_LENGTH:
        raise Malformed(f"a line holds {len(text):,} characters; the limit is {_MAX_LINE_LENGTH:,}")
    names, may_be_score = [], False
    for field, name in read_fields(text, is_bare):
        is_score = may_be_score and is_number(field) and not field.isalpha()
        if not is_score:
            names.append(name)
        may_be_score = not is_score
    return names or [""]


def merged_states(intervals: tuple[Interval, ...]) -> tuple[Tier, ...]:
    """One tier; or if its labels are states such as `a[2]`, that and a tier of their phones."""
    phones: list[Interval] = []
    previous = 0
    for item in intervals:
        state = _STATE.fullmatch(item.label)
        if not state:
            return (Tier("", intervals),)
        number = int(state[2] or state[3])
        if phones and phones[-1].label == state[1] and number > previous:
            phones[-1] = replace(phones[-1], end_s=item.end_s)
        else:
            phones.append(replace(item, label=state[1]))
        previous = number
    return Tier("states", intervals), Tier("phones", tuple(phones))
