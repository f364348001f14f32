"""Tells which tiers of a file hold whose sentences, and which phone and word tiers go with them."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from workbench.formats.cues import SUBTITLES
from workbench.formats.labels import LabelFile
from workbench.formats.labels.roles import is_word, role_by_name
from workbench.project.corpus.notes import without_notes
from workbench.speech.labels import Interval, Tier

_ABOUT_SPEECH = re.compile(r"transl|gloss|comment|gesture|\bnotes?\b|^(ft|ge|nt|mb|ps|ref)(@|$)", re.IGNORECASE)
_SPEAKER_NAMES = re.compile(r"speakers?|spk", re.IGNORECASE)
_UNSPACED_SENTENCE = re.compile(r"[\u0e00-\u0eff\u3040-\u9fff].{5}")
_SHORTEST_TYPICAL_SENTENCE_S = 0.6
_LONGEST_TYPICAL_WORD_S = 1.0
_SAME_TIME_S = 0.02
_MOST_OVERLAP_S = 0.15
"""Two speakers' cues may overlap by this much, as times that were set by hand do, and still count as taking turns."""


class Timeline:
    """The times that some intervals cover, for asking how much of a span lies within them."""

    def __init__(self, intervals: Iterable[Interval]) -> None:
        self._starts_s: list[float] = []
        self._ends_s: list[float] = []
        for item in sorted(intervals, key=lambda item: item.start_s):
            if self._ends_s and item.start_s <= self._ends_s[-1]:
                self._ends_s[-1] = max(self._ends_s[-1], item.end_s)
            else:
                self._starts_s.append(item.start_s)
                self._ends_s.append(item.end_s)

    def shared_s(self, start_s: float, end_s: float) -> float:
        touched = range(bisect_right(self._ends_s, start_s), bisect_left(self._starts_s, end_s))
        return sum(min(end_s, self._ends_s[at]) - max(start_s, self._starts_s[at]) for at in touched)

    def overlaps(self, start_s: float, end_s: float) -> bool:
        """Says whether more of a span is covered than is usual where speakers take turns."""
        return self.shared_s(start_s, end_s) > min(_MOST_OVERLAP_S, (end_s - start_s) / 2)

    def share_of(self, cues: Sequence[Interval]) -> float:
        """Returns the fraction of the cues' time that is covered."""
        shared_s = sum(self.shared_s(cue.start_s, cue.end_s) for cue in cues)
        return shared_s / sum(cue.end_s - cue.start_s for cue in cues)


@dataclass(frozen=True)
class SpeakerTier:
    """The cues of one speaker in one recording."""

    name: str
    cues: tuple[Interval, ...]
    """In order of time, and without those that hold no speech."""
    details: tuple[Tier, ...] = ()
    """The tiers that divide these cues into words or phones."""
    annotates: str | None = None
    """The name of the tier whose times this one repeats, as a translation does. It is then not another speaker."""

    @property
    def speech_s(self) -> float:
        return sum(cue.end_s - cue.start_s for cue in self.cues)

    @property
    def person(self) -> str:
        return self.name if self.annotates is None else self.annotates


def speaker_tiers(file: LabelFile) -> tuple[SpeakerTier, ...]:
    """Returns the tiers that mark sentences, or nothing if the file has only words, phones or points."""
    tiers = [tier for tier in file.tiers if not tier.is_points and file.is_timed]
    if file.format_name == SUBTITLES:
        return tuple(SpeakerTier(tier.name, cues) for tier in tiers if (cues := _cues(tier)))
    tiers = [tier for tier in tiers if not _ABOUT_SPEECH.search(tier.name)]
    names = next((tier for tier in tiers if _SPEAKER_NAMES.fullmatch(tier.name) and _only_repeats(tier)), None)
    sentences = [tier for tier in tiers if tier is not names and _holds_sentences(tier)]
    if not sentences and file.format_name != "elan":
        return ()
    speakers: list[SpeakerTier] = []
    for tier in sorted(sentences or tiers, key=lambda tier: role_by_name(tier.name) != "sentence"):
        if cues := _cues(tier):
            original = next((each.person for each in speakers if _mark_same_speech(cues, each.cues)), None)
            speakers.append(SpeakerTier(tier.name, cues, annotates=original))
    for tier in tiers if sentences and speakers else ():
        if tier is not names and tier not in sentences and role_by_name(tier.name) != "other":
            _attach(tier, speakers)
    return tuple(_divided(speakers[0], names) if names and len(speakers) == 1 else speakers)


def _cues(tier: Tier) -> tuple[Interval, ...]:
    """Returns the intervals that hold speech, without notes such as "[music]". A musical note marks singing."""
    cues = (
        Interval(max(min(item.start_s, item.end_s), 0), max(item.start_s, item.end_s), without_notes(item.label))
        for item in tier.intervals
        if is_word(item.label) and not {"♪", "♫"} & set(item.label)
    )
    spoken = dict.fromkeys(cue for cue in cues if cue.end_s > cue.start_s and any(map(str.isalnum, cue.label)))
    return tuple(sorted(spoken, key=lambda cue: cue.start_s))


def _holds_sentences(tier: Tier) -> bool:
    role, spoken = role_by_name(tier.name), [item for item in tier.intervals[:200] if is_word(item.label)]
    if not spoken or role == "sentence":
        return bool(spoken)
    typical_s = median(abs(item.end_s - item.start_s) for item in spoken)
    if typical_s < (_LONGEST_TYPICAL_WORD_S if role else _SHORTEST_TYPICAL_SENTENCE_S):
        return False
    phrases = sum(len(item.label.split()) > 1 or bool(_UNSPACED_SENTENCE.search(item.label)) for item in spoken)
    return 3 * phrases >= len(spoken)


def _only_repeats(tier: Tier) -> bool:
    labels = [item.label for item in tier.intervals if item.label.strip()]
    return 0 < 2 * len(set(labels)) <= len(labels)


def _mark_same_speech(cues: Sequence[Interval], others: Sequence[Interval]) -> bool:
    """Says whether two tiers mostly cover each other, or nearly all of `cues` start where one of `others` does."""
    if min(Timeline(cues).share_of(others), Timeline(others).share_of(cues)) >= 0.6:
        return True
    starts_s = [cue.start_s for cue in others]
    together = sum(
        bisect_left(starts_s, cue.start_s - _SAME_TIME_S) < bisect_right(starts_s, cue.start_s + _SAME_TIME_S)
        for cue in cues
    )
    return together >= 0.8 * len(cues)


def _attach(tier: Tier, speakers: list[SpeakerTier]) -> None:
    """Gives a tier of short labels to the speaker whose cues it fills. Otherwise it is someone who says little."""
    spoken = Timeline(item for item in tier.intervals if is_word(item.label))
    filled = [spoken.share_of(each.cues) for each in speakers]
    best = filled.index(max(filled))
    if filled[best] >= 0.4:
        speakers[best] = replace(speakers[best], details=(*speakers[best].details, tier))
    elif role_by_name(tier.name) not in ("phones", "words") and (cues := _cues(tier)):
        speakers.append(SpeakerTier(tier.name, cues))


def _divided(everyone: SpeakerTier, names: Tier) -> list[SpeakerTier]:
    """Divides one tier of sentences among the speakers that another tier names."""
    turns, cues = sorted(names.intervals, key=lambda turn: turn.start_s), defaultdict(list)
    starts_s = [turn.start_s for turn in turns]
    for cue in everyone.cues:
        turn = turns[max(bisect_right(starts_s, (cue.start_s + cue.end_s) / 2) - 1, 0)]
        cues[turn.label.strip()].append(cue)
    return [replace(everyone, name=name, cues=tuple(own)) for name, own in cues.items()]
