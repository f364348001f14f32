"""A recording's phone labels as the project holds them."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from workbench.errors import WorkbenchError
from workbench.speech.labels import Interval, Tier
from workbench.speech.phoneset import SILENCE

MAX_SEGMENTS = 30_000


@dataclass(frozen=True)
class Segmentation:
    """Phones that tile a recording: phone `i` runs from sample `bounds[i]` to `bounds[i + 1]`, and none is empty."""

    bounds: tuple[int, ...]
    phones: tuple[str, ...]

    def __post_init__(self) -> None:
        if len(self.phones) > MAX_SEGMENTS:
            raise WorkbenchError(f"{len(self.phones):,} labels in one recording; the limit is {MAX_SEGMENTS:,}")

    def __len__(self) -> int:
        return len(self.phones)

    def index_at(self, sample: float) -> int:
        return min(max(bisect_right(self.bounds, sample) - 1, 0), len(self) - 1)

    def span(self, index: int) -> tuple[int, int]:
        return self.bounds[index], self.bounds[index + 1]

    def tier(self, rate: int) -> Tier:
        spans = zip(self.bounds, self.bounds[1:], self.phones, strict=False)
        return Tier("phones", tuple(Interval(start / rate, end / rate, phone) for start, end, phone in spans))


@dataclass(frozen=True)
class Flaw:
    """Something wrong in a label file that was put right by a guess, for a person to look at."""

    start: int
    end: int
    reason: str


def tile(intervals: Sequence[Interval], rate: int, sample_count: int) -> tuple[Segmentation, list[Flaw]]:
    """Make intervals of any quality cover a recording exactly, and say what had to be repaired.

    Gaps become silence, and silences in a row become one. No phone is lost, unless it lies beyond the audio.
    """
    least, slack = max(rate // 1000, 1), rate // 500
    spans, flaws = _ordered(intervals, rate)
    bounds, phones = [0], list[str]()

    def extend(end: int, phone: str) -> None:
        if phone == SILENCE and phones and phones[-1] == SILENCE:
            bounds[-1] = end
        elif end > bounds[-1]:
            bounds.append(end)
            phones.append(phone)

    for start, end, phone in spans:
        if start >= sample_count - least or bounds[-1] >= sample_count - least:
            if phone != SILENCE:
                flaws.append(Flaw(bounds[max(len(bounds) - 2, 0)], sample_count, "the labels run on past the audio"))
                break
            continue
        if start > bounds[-1] + slack:
            extend(start, SILENCE)
        elif start < bounds[-1] - slack and phones:
            flaws.append(Flaw(max(start, 0), bounds[-1], f"the labels {phones[-1]} and {phone} overlapped"))
            bounds[-1] = max((start + min(end, bounds[-1])) // 2, min(bounds[-2] + least, bounds[-1]))
        extend(min(max(end, bounds[-1] + least), sample_count), phone)
    if phones and sample_count - bounds[-1] <= slack:
        bounds[-1] = sample_count
    else:
        extend(sample_count, SILENCE)
    return Segmentation(tuple(bounds), tuple(phones)), flaws


def _ordered(intervals: Iterable[Interval], rate: int) -> tuple[list[tuple[int, int, str]], list[Flaw]]:
    spans, flaws = [], []
    for interval in intervals:
        start, end = round(interval.start_s * rate), round(interval.end_s * rate)
        if end < start:
            start, end = end, start
            flaws.append(Flaw(max(start, 0), max(end, 0), f"the label {interval.label} ended before it began"))
        elif end == start:
            if interval.label == SILENCE:
                continue
            flaws.append(Flaw(max(start, 0), max(end, 0) + rate // 1000, f"the label {interval.label} had no length"))
        spans.append((start, end, interval.label))
    return sorted(spans, key=lambda span: span[0]), flaws
