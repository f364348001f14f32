"""Joins one speaker's cues into utterances that begin and end in pauses."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from workbench.project.corpus.cutting.pauses import Loudness
from workbench.project.corpus.cutting.speakers import Timeline
from workbench.speech.labels import Interval
from workbench.speech.stretch import Stretch

_SENTENCE_END = re.compile(r"[.!?…。！？؟।][\"'”’»)」』]*$")
_TITLE = re.compile(r"\b(Mrs?|Ms|Dr|St|Prof)\.$")
_UNSPACED_JOIN = re.compile(r"(?<=[\u3000-\u9fff！-～]) (?=[\u3000-\u9fff])")
_LONGEST_JOINED_S = 20.0
_LONGEST_GAP_S = 1.5
_TOUCHING_S = 0.25
_OUTWARD_S, _INWARD_S = 0.6, 0.35
"""How far an edge may move to reach a pause. Moving inward could lose a short word, so it reaches less far."""
_MID_SENTENCE_S = 0.1
"""How far the boundary between two cues of one sentence may move. Any further, and a word might change sides."""
_MARGIN_S, _WIDEST_MARGIN_S = 0.1, 0.5


@dataclass(frozen=True)
class Passage:
    """One or more cues in a row, which make one utterance."""

    marked: Stretch
    """The times that the cues give."""
    stretch: Stretch
    """The times after the edges have moved into pauses."""
    text: str


@dataclass(frozen=True)
class _Boundary:
    """Where one cue ends and the next begins, if an utterance ends between them."""

    end_s: float
    start_s: float
    is_joined: bool
    fitness: int = 0
    """How good a place this is to divide cues that are too long together. Higher is better."""


def passages(cues: Sequence[Interval], others: Timeline, loudness: Loudness, are_subtitles: bool) -> list[Passage]:
    """Returns the utterances that a speaker's cues make. `others` is the speech that none of them may span.

    Cues are joined if the speaker does not pause between them, or if the first leaves a sentence unfinished.
    """
    if not cues:
        return []
    is_punctuated = 10 * sum(bool(_SENTENCE_END.search(cue.label)) for cue in cues) >= len(cues)
    boundaries = [_Boundary(0, _start(cues[0], loudness), is_joined=False)]
    for cue, following in pairwise(cues):
        # Subtitles break wherever the screen is full. A person who marks sentences may just leave out a full stop.
        is_break = _ends_sentence(cue, following) or (not are_subtitles and not following.label[0].islower())
        is_unfinished = is_punctuated and not is_break and not following.label[0].isupper()
        boundaries.append(_boundary(cue, following, others, loudness, is_break, is_unfinished))
    boundaries.append(_Boundary(_end(cues[-1], loudness), 0, is_joined=False))
    result = []
    for first, last in sorted(_groups(cues, boundaries)):
        marked = Stretch(cues[first].start_s, max(cue.end_s for cue in cues[first:last]))
        moved = Stretch(round(boundaries[first].start_s, 3), round(boundaries[last].end_s, 3))
        text = _UNSPACED_JOIN.sub("", " ".join(cue.label for cue in cues[first:last]))
        result.append(Passage(marked, moved if moved.duration_s > 0 else marked, text))
    return result


def _ends_sentence(cue: Interval, following: Interval) -> bool:
    return bool(_SENTENCE_END.search(cue.label)) and not (_TITLE.search(cue.label) or following.label[0].islower())


def _boundary(
    cue: Interval, following: Interval, others: Timeline, loudness: Loudness, is_break: bool, is_unfinished: bool
) -> _Boundary:
    """`is_break` says that a sentence surely ends between the cues, and `is_unfinished` that one surely goes on."""
    gap_s = following.start_s - cue.end_s
    if gap_s > 0 and others.shared_s(cue.end_s, following.start_s) > 0:
        return _Boundary(_end(cue, loudness), _start(following, loudness), is_joined=False)
    if gap_s > _TOUCHING_S:
        is_quiet = gap_s <= _LONGEST_GAP_S and loudness.sound_s(cue.end_s, following.start_s) <= _TOUCHING_S
        return _Boundary(_end(cue, loudness), _start(following, loudness), is_unfinished and is_quiet, fitness=1)
    middle_s = (cue.end_s + following.start_s) / 2
    reach_s = (_OUTWARD_S if is_break else _MID_SENTENCE_S) + max(gap_s, 0) / 2
    pause = loudness.pause_at(middle_s, reach_s, reach_s)
    if pause is None or gap_s < -2 * _OUTWARD_S or following.start_s - cue.start_s < _MID_SENTENCE_S:
        return _Boundary(middle_s, middle_s, is_joined=True, fitness=int(is_break))
    return _Boundary(_end_in(pause, cue.end_s), _start_in(pause, following.start_s), is_unfinished, fitness=2)


def _start(cue: Interval, loudness: Loudness) -> float:
    pause = loudness.pause_at(cue.start_s, _OUTWARD_S, _inward_s(cue))
    return _start_in(pause, cue.start_s) if pause else cue.start_s


def _end(cue: Interval, loudness: Loudness) -> float:
    pause = loudness.pause_at(cue.end_s, _inward_s(cue), _OUTWARD_S)
    return _end_in(pause, cue.end_s) if pause else cue.end_s


def _inward_s(cue: Interval) -> float:
    return min(_INWARD_S, (cue.end_s - cue.start_s) / 4)


def _start_in(pause: Stretch, marked_s: float) -> float:
    """Returns the start nearest to the marked one that leaves a margin of silence, from the pause's second half."""
    margin_s = min(max(pause.end_s - marked_s, _MARGIN_S), _WIDEST_MARGIN_S)
    return pause.end_s - min(margin_s, pause.duration_s / 2 if pause.start_s else pause.duration_s)


def _end_in(pause: Stretch, marked_s: float) -> float:
    margin_s = min(max(marked_s - pause.start_s, _MARGIN_S), _WIDEST_MARGIN_S)
    return pause.start_s + min(margin_s, pause.duration_s / 2)


def _groups(cues: Sequence[Interval], boundaries: Sequence[_Boundary]) -> Iterator[tuple[int, int]]:
    """Yields the ranges of cues that stay together. A range that is too long is divided at its fittest boundary."""
    pending = list(pairwise(at for at, boundary in enumerate(boundaries) if not boundary.is_joined))
    while pending:
        first, last = pending.pop()
        if last - first == 1 or cues[last - 1].end_s - cues[first].start_s <= _LONGEST_JOINED_S:
            yield first, last
        else:
            *_, cut = max((boundaries[at].fitness, -abs(2 * at - first - last), at) for at in range(first + 1, last))
            pending += [(first, cut), (cut, last)]
