"""Cuts a recording's phone and word tiers to match its sentences."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from workbench.formats.labels import LabelFile, PhoneLabels, interpret_labels
from workbench.formats.labels.roles import find_roles, is_word
from workbench.project.corpus.cutting.speakers import SpeakerTier
from workbench.speech.labels import Interval, Tier
from workbench.speech.stretch import Stretch

_MARGIN_S = 0.1


def has_phones(speaker: SpeakerTier) -> bool:
    return find_roles(speaker.details).phones is not None


def labelled_stretches(speaker: SpeakerTier, cues: Sequence[Interval]) -> Iterator[tuple[Stretch, PhoneLabels]]:
    """Yields each cue's stretch with its labels, whose times count from the start of the stretch.

    A phone or word belongs to the cue in which its middle lies. The stretch holds all of its phones, and a little of
    the pause on each side. A cue without phones keeps its own times.
    """
    roles = find_roles(speaker.details)
    phones, words = _spoken(roles.phones), _spoken(roles.words)
    for cue in cues:
        first, last = _within(phones, cue)
        if first == last:
            yield Stretch(cue.start_s, cue.end_s), PhoneLabels()
            continue
        start_s, end_s = phones[first].start_s, phones[last - 1].end_s
        before_s = (start_s - phones[first - 1].end_s) / 2 if first else start_s
        after_s = (phones[last].start_s - end_s) / 2 if last < len(phones) else _MARGIN_S
        stretch = Stretch(start_s - min(max(before_s, 0), _MARGIN_S), end_s + min(max(after_s, 0), _MARGIN_S))
        tiers = (
            _moved("phones", phones[first:last], stretch),
            _moved("words", words[slice(*_within(words, cue))], stretch),
        )
        yield stretch, interpret_labels(LabelFile("textgrid", tiers))


def _middle_s(item: Interval) -> float:
    return (item.start_s + item.end_s) / 2


def _spoken(tier: Tier | None) -> list[Interval]:
    return sorted((item for item in tier.intervals if is_word(item.label)), key=_middle_s) if tier else []


def _within(items: Sequence[Interval], cue: Interval) -> tuple[int, int]:
    return bisect_left(items, cue.start_s, key=_middle_s), bisect_left(items, cue.end_s, key=_middle_s)


def _moved(name: str, items: Sequence[Interval], stretch: Stretch) -> Tier:
    origin_s = stretch.start_s
    return Tier(name, tuple(Interval(item.start_s - origin_s, item.end_s - origin_s, item.label) for item in items))
