"""Gives each recording, or each stretch that a script marks in one, the first line that claims it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf

from workbench.errors import FileError
from workbench.formats.sound.audio_file import probe_audio
from workbench.formats.transcripts.script import Transcript
from workbench.project.corpus.walking import File
from workbench.speech.stretch import Stretch

_SLACK_S = 0.1
"""Scripts round their times, and decoders differ a little about the length of a compressed file."""


@dataclass
class Claims:
    recordings: Mapping[str, File]
    whole_files: bool
    """Whether no recording may be cut up."""
    transcripts: dict[str, Transcript] = field(default_factory=dict)
    """Each utterance's line."""
    stretches: dict[str, dict[str, Stretch]] = field(default_factory=dict)
    """For each recording that a script cuts up, the names and stretches of its utterances."""
    sources: dict[str, File] = field(default_factory=dict)
    """The script that each utterance or recording has its text from."""

    def claim(self, name: str, file: File, lines: Sequence[Transcript]) -> list[tuple[int, str | None]]:
        """Claims a recording, or stretches of it. Returns each line's number with its outcome, as `_give` gives it."""
        is_timed = any(line.span_s for line in lines)
        stretches = _stretches_of(self.recordings[name], lines) if is_timed else [None] * len(lines)
        outcomes: list[tuple[int, str | None]] = []
        for line, stretch in zip(lines, stretches, strict=True):
            if isinstance(stretch, str):
                outcome: str | None = stretch
            elif stretch is None or (self.whole_files and len(lines) == 1):
                outcome = f"{name} is already cut up" if name in self.stretches else self._give(name, file, line)
            elif self.whole_files:
                outcome = "this project keeps its recordings whole; a new one would cut them at these times"
            elif name in self.transcripts:
                outcome = f"all of {name} has its text from {self.sources[name].subject}"
            elif (outcome := self._give(stretch.name_within(name), file, line)) is None:
                self.stretches.setdefault(name, {})[stretch.name_within(name)] = stretch
                self.sources.setdefault(name, file)
            outcomes.append((line.line, outcome))
        return outcomes

    def _give(self, name: str, file: File, transcript: Transcript) -> str | None:
        """Gives the utterance this transcript and returns None, unless it has one.

        In that case, returns a note if the two conflict, or else an empty string.
        """
        first = self.transcripts.get(name)
        if first is None or not first.text:
            self.transcripts[name], self.sources[name] = transcript, file
            return None
        if self.sources[name] is not file and transcript.text in (first.text, ""):
            # Training and test lists repeat the main one, and may add the speaker.
            self.transcripts[name] = replace(first, speaker=first.speaker or transcript.speaker)
            return ""
        return f"a second transcript of {name}; the one in {self.sources[name].subject}, line {first.line} is used"


def _stretches_of(audio: File, lines: Sequence[Transcript]) -> list[Stretch | str | None]:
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
