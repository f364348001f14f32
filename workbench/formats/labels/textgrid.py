"""Praat TextGrids."""

from collections.abc import Iterator, Sequence

from workbench.formats.labels import praat
from workbench.formats.labels.label_file import LabelFile, Malformed, quoted
from workbench.formats.labels.repair import distinct_points, end_to_end
from workbench.speech.labels import Interval, Tier


def parse_textgrid(text: str) -> LabelFile:
    """Counts are checked but not trusted, as people add and delete intervals in a text editor."""
    tokens = praat.Tokens(text)
    tokens.time_s()
    tokens.time_s()
    tier_count = tokens.number() if tokens else 0
    tiers, notes = [], []
    while tokens:
        tier, count = _parse_tier(tokens)
        tiers.append(tier)
        if count != len(tier.intervals):
            notes.append(f"the tier {quoted(tier.name)} declares {count:g} labels but holds {len(tier.intervals)}")
    if tier_count != len(tiers):
        notes.append(f"the file declares {tier_count:g} tiers but holds {len(tiers)}")
    return LabelFile("textgrid", tuple(tiers), notes=tuple(notes))


def _parse_tier(tokens: praat.Tokens) -> tuple[Tier, float]:
    kind, name = tokens.string(), tokens.string()
    if kind not in ("IntervalTier", "TextTier"):
        raise Malformed(f"{quoted(kind)} stands where a tier should begin; a quote or a time may be missing")
    tokens.time_s()
    tokens.time_s()
    count, is_points, intervals = tokens.number(), kind == "TextTier", []
    while tokens.at_number:
        start_s = tokens.time_s()
        intervals.append(Interval(start_s, start_s if is_points else tokens.time_s(), tokens.string()))
    return Tier(name, tuple(intervals), is_points), count


def format_textgrid(tiers: Sequence[Tier], is_short: bool = False) -> str:
    """Praat needs every interval tier to cover the same stretch without gaps or overlaps, so they are made to."""
    times = [time_s for tier in tiers for item in tier.intervals for time_s in (item.start_s, item.end_s)]
    start_s = min([0.0, *times])
    mended = [
        distinct_points(tier.intervals) if tier.is_points else end_to_end(tier.intervals, start_s) for tier in tiers
    ]
    end_s = max([start_s + 0.001, *times, *(items[-1].end_s for items in mended if items)])
    span = [("xmin = ", praat.number(start_s)), ("xmax = ", praat.number(end_s))]
    lines = [*span, ("tiers? ", "<exists>"), ("size = ", str(len(tiers))), ("item []:", "")]
    for number, (tier, items) in enumerate(zip(tiers, mended, strict=True), 1):
        covered_s = items[-1].end_s if items else start_s
        if not tier.is_points and covered_s < end_s:
            items.append(Interval(covered_s, end_s, ""))
        lines.append((f"    item [{number}]:", ""))
        lines += [(" " * 8 + caption, value) for caption, value in _tier_lines(tier, items, span)]
    body = [value for _, value in lines if value] if is_short else [f"{caption}{value} " for caption, value in lines]
    return "\n".join([*praat.header("TextGrid"), *body, ""])


def _tier_lines(tier: Tier, items: list[Interval], span: list[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    kind, plural = ("TextTier", "points") if tier.is_points else ("IntervalTier", "intervals")
    yield "class = ", praat.string(kind)
    yield "name = ", praat.string(tier.name)
    yield from span
    yield f"{plural}: size = ", str(len(items))
    for number, item in enumerate(items, 1):
        yield f"{plural} [{number}]:", ""
        if tier.is_points:
            yield "    number = ", praat.number(item.start_s)
            yield "    mark = ", praat.string(item.label)
        else:
            yield "    xmin = ", praat.number(item.start_s)
            yield "    xmax = ", praat.number(item.end_s)
            yield "    text = ", praat.string(item.label)
