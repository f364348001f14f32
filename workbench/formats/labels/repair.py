"""Finds faulty intervals, and mends them for the formats that cannot hold them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from workbench.formats.labels.label_file import quoted
from workbench.speech.labels import Interval, Tier

_LEAST_S = 0.001
_ROUNDING_S = 1e-6


def faults(tier: Tier) -> Iterator[str]:
    if tier.is_points:
        return
    reached_s = float("-inf")
    for item in sorted(tier.intervals, key=lambda item: min(item.start_s, item.end_s)):
        start_s, end_s = sorted((item.start_s, item.end_s))
        if item.end_s < item.start_s:
            yield f"the label {quoted(item.label)} at {item.start_s:g} s is reversed: it ends before it begins"
        elif start_s == end_s:
            yield f"the label {quoted(item.label)} at {start_s:g} s has zero length"
        elif start_s < reached_s - _ROUNDING_S:
            yield f"the label {quoted(item.label)} at {start_s:g} s overlaps the one before"
        reached_s = max(reached_s, end_s)


def end_to_end(intervals: Iterable[Interval], from_s: float) -> list[Interval]:
    """In order from `from_s`, each with some length, with empty labels in the gaps. No label with text is lost."""
    spans = [(min(item.start_s, item.end_s), max(item.start_s, item.end_s), item.label) for item in intervals]
    result: list[Interval] = []
    for start_s, end_s, label in sorted(spans, key=lambda span: span[0]):
        reached_s = result[-1].end_s if result else from_s
        if not label and end_s <= max(start_s, reached_s):
            continue
        if start_s > reached_s + _ROUNDING_S:
            result.append(Interval(reached_s, start_s, ""))
        elif result and result[-1].start_s + _LEAST_S <= start_s < reached_s:
            result[-1] = replace(result[-1], end_s=start_s)
        else:
            start_s = reached_s
        result.append(Interval(start_s, end_s if end_s > start_s else start_s + _LEAST_S, label))
    return result


def distinct_points(points: Iterable[Interval]) -> list[Interval]:
    """In order, and no two at one time, of which Praat would keep only the first."""
    result: list[Interval] = []
    for point in sorted(points, key=lambda point: point.start_s):
        time_s = result[-1].start_s + _ROUNDING_S if result and point.start_s <= result[-1].start_s else point.start_s
        result.append(Interval(time_s, time_s, point.label))
    return result
