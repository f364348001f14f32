"""Reads the files that cover many recordings: transcript lists, tables and master label files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from workbench.errors import FileError
from workbench.formats.labels import PhoneLabels, read_master_labels
from workbench.formats.transcripts import read_transcripts
from workbench.formats.transcripts.script import Transcript, TranscriptList
from workbench.progress import Progress, counted
from workbench.project.corpus.listing import Skipped
from workbench.project.corpus.recordings import Finder
from workbench.project.corpus.walking import LABEL_SUFFIXES, File

MAX_LIST_BYTES = 64 * 2**20
_PAPERWORK = re.compile(
    r"(readme|licen[cs]e|copying|changes|changelog|credits|authors|notice)(?![a-z\d])", re.IGNORECASE
)
_USUAL_NAME = re.compile(r"metadata|txt\.done|.*transcript|prompts|script|text", re.IGNORECASE)
_QUOTED_CHARACTERS = 60


@dataclass
class Scripts:
    """Collects the transcripts and labels that these files give, keyed by the recording's name."""

    finder: Finder
    form: str = ""
    transcripts: dict[str, Transcript] = field(default_factory=dict)
    labels: dict[str, PhoneLabels] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    _sources: dict[str, File] = field(default_factory=dict)

    def add_named(self, file: File) -> None:
        """Adds a list that the user named. If it cannot be used, that is an error and not just a note."""
        script = self._read(file)
        if not script.transcripts:
            raise FileError(file.path, "none of its lines names a recording of the corpus")
        self._add(file, script)

    def add_found(self, files: Sequence[File], progress: Progress) -> None:
        """Adds the lists that were found in the corpus, and notes those that cannot be used.

        Where two lists disagree, one with a usual name such as `metadata` wins, and otherwise the longer one does.
        """
        scripts, budget = [], MAX_LIST_BYTES
        wanted = [file for file in files if not _PAPERWORK.match(file.stem)]
        for file in counted(sorted(wanted, key=_is_unusual), "Reading transcripts", progress):
            try:
                if file.kind in LABEL_SUFFIXES:
                    raise FileError(file.path, self._why_unmatched(file, file.stem))
                if file.kind == ".mlf":
                    self._add_master_labels(file)
                    continue
                if (size := file.path.stat().st_size) > budget:
                    raise FileError(file.path, f"past the limit of {MAX_LIST_BYTES // 2**20} MB of transcript lists")
                budget -= size
                if not (script := self._read(file)).transcripts:
                    reason = self._why_unmatched(file, file.stem)
                    raise FileError(file.path, f"{reason}, and none of its lines gives the text of one")
                scripts.append((file, script))
            except OSError as error:
                self.skipped.append(Skipped(file.subject, FileError.from_os(file.path, error).cause))
            except FileError as error:
                self.skipped.append(Skipped(file.subject, error.cause))
        for file, script in sorted(scripts, key=lambda pair: (_is_unusual(pair[0]), -len(pair[1].transcripts))):
            self._add(file, script)

    def _read(self, file: File) -> TranscriptList:
        return read_transcripts(file.path, lambda reference: bool(self.finder.find(file.folders, reference)))

    def _add(self, file: File, script: TranscriptList) -> None:
        self.form = self.form or script.form
        matches = [(transcript, self.finder.find(file.folders, transcript.id)) for transcript in script.transcripts]
        # An id that is exactly a recording's name takes precedence over one that only resembles it.
        for transcript, names in sorted(matches, key=lambda match: match[1] != [match[0].id]):
            if not transcript.id:
                reason = "the line names no recording"
            elif len(names) != 1:
                reason = self._why_unmatched(file, transcript.id)
            else:
                reason = self._claim(names[0], file, transcript)
            if reason:
                self.skipped.append(Skipped(f"{file.subject}, line {transcript.line}", reason))

    def _claim(self, name: str, file: File, transcript: Transcript) -> str:
        """Gives the recording this transcript unless it has one. Returns a note if the two conflict, or else ""."""
        first = self.transcripts.get(name)
        if first is None or not first.text:
            self.transcripts[name], self._sources[name] = transcript, file
            return ""
        if self._sources[name] is not file and transcript.text in (first.text, ""):
            return ""  # Training and test lists repeat the main one.
        return f"a second transcript of {name}; the one in {self._sources[name].subject}, line {first.line} is used"

    def _add_master_labels(self, file: File) -> None:
        for reference, labels in read_master_labels(file.path).items():
            names = self.finder.find(file.folders, reference)
            if len(names) != 1:
                self.skipped.append(Skipped(file.subject, self._why_unmatched(file, reference)))
            elif (first := self.labels.get(names[0])) is None or not first.phones:
                self.labels[names[0]] = labels

    def _why_unmatched(self, file: File, reference: str) -> str:
        names, quoted = self.finder.find(file.folders, reference), " ".join(reference[:_QUOTED_CHARACTERS].split())
        if len(names) > 1:
            return f'"{quoted}" could be {names[0]} or {names[1]}; give its folder'
        return f'no recording is named "{quoted}"'


def _is_unusual(file: File) -> bool:
    return not _USUAL_NAME.match(file.stem)
