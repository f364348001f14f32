"""Makes utterances of the stretches that a script marks in a recording, as Kaldi's `segments` does."""

from collections.abc import Sequence
from contextlib import suppress
from math import inf

from workbench.errors import FileError
from workbench.formats.audio_file import probe_audio
from workbench.formats.transcripts.script import Transcript
from workbench.project.corpus.walking import File
from workbench.speech.stretch import Stretch

_SLACK_S = 0.1
"""Scripts round their times, and decoders differ a little about the length of a compressed file."""


def stretches_of(audio: File, lines: Sequence[Transcript]) -> list[Stretch | str | None]:
    """Returns for each line its stretch, or None if it means the whole recording, or else the reason to skip it."""
    duration_s = inf
    with suppress(FileError):  # The analysis reports a damaged file.
        duration_s = probe_audio(audio.path)[1]
    results: list[Stretch | str | None] = []
    for line in lines:
        start_s, end_s = line.span_s or (0.0, inf)
        stretch = Stretch(start_s, min(end_s, duration_s))
        # A table of clips often keeps the times at which each was cut from a longer recording.
        is_whole = abs(end_s - start_s - duration_s) < _SLACK_S or (start_s, end_s) == (0, inf)
        if is_whole and len(lines) == 1:
            results.append(None)
        elif stretch.end_s == inf:
            results.append(f"{audio.subject} cannot be read")
        elif stretch.duration_s <= 0 or duration_s + 5 * _SLACK_S < end_s < inf:
            results.append(f"its times lie past the end of {audio.subject}, which lasts {duration_s:.1f} s")
        else:
            results.append(stretch)
    return results
