"""Reads subtitles in the formats SRT and WebVTT, and keeps only what was said."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from workbench.formats.labels.label_file import LabelFile, Malformed, quoted
from workbench.formats.ssml_text import unescaped
from workbench.speech.labels import Interval, Tier

SUBTITLES = "subtitles"
"""The `format_name` of what this module reads."""

_TIME = r"(?:(\d{1,4}):)?(\d{1,3}):(\d\d?)(?:[.,:](\d{1,9}))?"
_TIMING = re.compile(rf"\s*+{_TIME}\s*+[-–—]{{1,3}} ?>\s*+{_TIME}(?!\S)")
_MEANT_AS_TIMING = re.compile(r"\s*+-?\d++:.{0,30}->")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*+)?\s++([^<>]*+)>")
_MARKUP = re.compile(r"<rt>[^<]*+|</?[^\W_][^<>]*+>|\{\\[^{}]*+\}|[\u200b\u200e\u200f\u202a-\u202e]")
_NAME = re.compile(r"(?:>>\s*+|-\s*+)?\[?([^\W\d_][\w.'-]{0,20}+(?: [\w.'-]{1,20}+){0,2})\]?:\s++")
_TURN = re.compile(r"(?:[-–—](?!\d)|>>)\s*+")
_SECOND_VOICE = "second voice"
_TOUCHING_S = 0.1


@dataclass(frozen=True)
class _Cue:
    start_s: float
    end_s: float
    lines: tuple[str, ...]
    voice: str = ""


def parse_subtitles(text: str) -> LabelFile:
    """Returns a tier for each voice. A cue that is still shown when its voice's next one starts is ended there."""
    notes: list[str] = []
    cues = [part for cue in _cues(text, notes) for part in _by_voice(cue)]
    cues = _with_names(_unrolled(sorted(cues, key=lambda cue: cue.start_s)))
    voices = defaultdict(list)
    for cue in cues:
        turns = [line for line in cue.lines[1:] if _TURN.match(line)]
        said = " ".join(line[turn.end() :] if (turn := _TURN.match(line)) else line for line in cue.lines)
        # A dash before a later line means that someone else speaks within the same cue.
        for voice in (cue.voice, _SECOND_VOICE) if turns else (cue.voice,):
            voices[voice].append(Interval(cue.start_s, cue.end_s, said))
    if not voices:
        raise Malformed(notes[0] if notes else "holds no subtitles: no text follows a line of times")
    tiers = tuple(Tier(voice, _one_at_a_time(intervals)) for voice, intervals in voices.items())
    return LabelFile(SUBTITLES, tiers, notes=tuple(notes))


def _cues(text: str, notes: list[str]) -> Iterator[_Cue]:
    lines, is_webvtt = text.split("\n"), text.lstrip().upper().startswith("WEBVTT")
    starts = [at for at, line in enumerate(lines) if _TIMING.match(line) or _MEANT_AS_TIMING.match(line)]
    for at, following in pairwise([*starts, len(lines)]):
        timing, body = _TIMING.match(lines[at]), lines[at + 1 : following]
        start_s, end_s = (_seconds(*timing.groups("")[:4]), _seconds(*timing.groups("")[4:])) if timing else (0, 0)
        if end_s <= start_s:
            notes.append(f"line {at + 1} is not a start and a later end, so its cue is left out: {quoted(lines[at])}")
            continue
        yield _Cue(start_s, end_s, _payload(body, is_webvtt, is_last=following == len(lines)))


def _payload(body: list[str], is_webvtt: bool, is_last: bool) -> tuple[str, ...]:
    """Returns a cue's own lines from those between two lines of times, without comments or the next cue's number."""
    if is_webvtt:
        # A line of spaces ends a cue only after its text, because automatic captions begin with one.
        ends = (at for at, line in enumerate(body) if not line or (at and not line.strip()))
        return tuple(body[: next(ends, len(body))])
    filled = [line for line in body if line.strip()]
    is_numbered = not is_last and filled and filled[-1].strip().isdigit() and (len(filled) > 1 or body[-1].strip())
    return tuple(filled[:-1] if is_numbered else filled)


def _seconds(hours: str, minutes: str, seconds: str, fraction: str) -> float:
    return int(hours or 0) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}0")


def _by_voice(cue: _Cue) -> Iterator[_Cue]:
    """Yields a cue without its markup, once for each voice that WebVTT's voice tags name in it."""
    parts = ["", *_VOICE.split("\n".join(cue.lines))]
    said: dict[str, list[str]] = defaultdict(list)
    for voice, text in zip(parts[::2], parts[1::2], strict=True):
        plain = unescaped(_MARKUP.sub("", text.replace("\\N", "\n").replace("<br>", "\n")))
        lines = [" ".join(line.split()) for line in plain.split("\n") if line.strip(" -\t\xa0")]
        said[unescaped(voice).strip()] += lines
    return (replace(cue, lines=tuple(lines), voice=voice) for voice, lines in said.items() if lines)


def _unrolled(cues: list[_Cue]) -> list[_Cue]:
    """Takes the repeats out of rolling captions, in which each cue begins with the end of the one before.

    A speaker may repeat a line too, so nothing is taken out unless a third of the cues repeat the one before.
    """
    fresh = [_fresh_lines(before, cue) for before, cue in pairwise(cues)]
    repeats = sum(lines != cue.lines for lines, cue in zip(fresh, cues[1:], strict=True))
    if 3 * repeats < len(fresh):
        return cues
    result = cues[:1]
    for lines, cue in zip(fresh, cues[1:], strict=True):
        if lines:
            result.append(replace(cue, lines=lines))
        else:
            result[-1] = replace(result[-1], end_s=max(cue.end_s, result[-1].end_s))
    return result


def _fresh_lines(before: _Cue, cue: _Cue) -> tuple[str, ...]:
    if cue.voice != before.voice or cue.start_s > before.end_s + _TOUCHING_S:
        return cue.lines
    text = " ".join(cue.lines)
    for shown in (" ".join(before.lines[-count:]) for count in (4, 3, 2, 1)):
        if f"{text} ".startswith(f"{shown} "):
            return (rest,) if (rest := text[len(shown) :].strip()) else ()
    return cue.lines


def _with_names(cues: Sequence[_Cue]) -> list[_Cue]:
    """Turns a name before a cue's text, as in "ANNA: Hello", into the voice of that cue and of those that follow.

    Prose has colons too, so the name must be in capitals or brackets, or else nearly all cues must begin with one.
    """
    is_usual = sum(bool(_NAME.match(cue.lines[0])) for cue in cues) > max(0.8 * len(cues), 1)
    result, current = [], ""
    for cue in cues:
        said = defaultdict(list)
        for line in cue.lines:
            name = None if cue.voice else _NAME.match(line)
            if name and not (is_usual or name[1].isupper() or line.startswith("[")):
                name = None
            current = name[1] if name else current
            said[cue.voice or current].append(line[name.end() :] if name else line)
        result += [replace(cue, lines=tuple(lines), voice=voice) for voice, lines in said.items()]
    return result


def _one_at_a_time(intervals: list[Interval]) -> tuple[Interval, ...]:
    ended = (
        replace(cue, end_s=following.start_s) if cue.start_s < following.start_s < cue.end_s else cue
        for cue, following in pairwise(dict.fromkeys(intervals))
    )
    return (*ended, list(dict.fromkeys(intervals))[-1])
