"""Reads the files that cover many recordings: transcript lists, tables, manifests and master label files."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.labels import PhoneLabels, read_master_labels
from workbench.formats.transcripts import read_transcripts
from workbench.formats.transcripts.content import Content
from workbench.formats.transcripts.kaldi import KALDI_TABLES, is_kaldi_text
from workbench.formats.transcripts.script import Transcript, TranscriptList
from workbench.plurals import count_of
from workbench.progress import Progress, counted
from workbench.project.corpus.claims import Claims
from workbench.project.corpus.listing import Choice, Option, Skipped
from workbench.project.corpus.near_misses import NearMisses
from workbench.project.corpus.recordings import Finder
from workbench.project.corpus.walking import LABEL_SUFFIXES, PAPERWORK, File
from workbench.project.corpus_choices import CorpusChoices

MAX_LIST_BYTES = 64 * 2**20
_USUAL_NAME = re.compile(r"metadata|txt\.done|.*transcript|prompts|script|text|validated$|manifest", re.IGNORECASE)
_MEASURES_NAME = re.compile(r"dur|length|frames|samples|speaker|spk|score", re.IGNORECASE)
_UNVALIDATED = ("invalidated", "other")
"""Common Voice's tables of the clips that listeners rejected, and of those that they have not judged yet."""
_QUOTED_CHARACTERS = 60
_MAX_OPTIONS = 50
_MAX_SECOND_READINGS = 20


@dataclass
class Scripts:
    """Collects the transcripts and labels that these files give, keyed by the utterance's name."""

    recordings: Mapping[str, File]
    finder: Finder
    choices: CorpusChoices
    form: str = ""
    labels: dict[str, PhoneLabels] = field(default_factory=dict)
    unvalidated: set[str] = field(default_factory=set)
    """The recordings that are to be left out, since the corpus says that they are not known to match their text."""
    presumes_speakers: bool = False
    skipped: list[Skipped] = field(default_factory=list)
    _candidates: dict[File, TranscriptList] = field(default_factory=dict)
    _main: File | None = None

    def __post_init__(self) -> None:
        self.claims = Claims(self.recordings, self.choices.whole_files)
        self._near, self._second_readings = NearMisses(self.recordings), 0

    @property
    def is_chosen(self) -> bool:
        """Whether the user chose one of the corpus's files. It then wins over all others, and no other list is used."""
        return self.choices.transcripts is not None and not self.choices.transcripts.is_absolute()

    @property
    def file_choice(self) -> Choice:
        files = sorted(self._candidates, key=lambda file: file != self._main)[:_MAX_OPTIONS]
        options = tuple(Option(self._value(file), _described(self._candidates[file])) for file in files)
        return Choice(self._value(self._main) if self._main else "", options)

    @property
    def column_choice(self) -> Choice:
        script = self._candidates[self._main] if self._main else TranscriptList("", ())
        return Choice(script.column, tuple(Option(column.name, column.sample) for column in script.columns))

    def read(self, folder: Path, files: Sequence[File], told: Collection[str], progress: Progress) -> None:
        """Reads the chosen script and those among `files`, and notes each one that is not used.

        `told` are the recordings that have files of their own. Where two scripts disagree, one with words wins, then
        one with a usual name such as `metadata`, and then the longer one.
        """
        named = self._add_named(folder, self.choices.transcripts) if self.choices.transcripts else None
        found = self._read_found([file for file in files if not named or file.path != named.path], progress)
        found.sort(key=lambda pair: (not pair[1].content.is_words, _is_unusual(pair[0]), -len(pair[1].transcripts)))
        self._candidates.update(found)
        for file, script in found:
            if self.choices.whole_files or not _is_unvalidated(file, script):
                reason = self._why_unwanted(file, script, told) or self._add(file, script)
                self.skipped += [Skipped(file.subject, f"not used: {reason}")] * bool(reason)
        for file, script in found:
            if not self.choices.whole_files and _is_unvalidated(file, script):
                self._leave_out(file, script)
        self._check_column(folder)

    def _add_named(self, folder: Path, path: Path) -> File:
        """Adds the script that the user named. If it cannot be used, that is an error and not just a note."""
        file = File(str(folder / path), () if path.is_absolute() else path.parts[:-1], path.stem, path.suffix)
        self._candidates[file] = script = self._read(file)
        if not any(self.finder.find(file.folders, each.id) for each in script.transcripts):
            raise FileError(file.path, f"none of its lines names a recording of the corpus{self._resemblance(file)}")
        self._add(file, script)
        return file

    def _read_found(self, files: Sequence[File], progress: Progress) -> list[tuple[File, TranscriptList]]:
        scripts, budget = [], MAX_LIST_BYTES
        wanted = [file for file in files if not PAPERWORK.match(file.stem)]
        for file in counted(sorted(wanted, key=_is_unusual), "Reading transcripts", progress):
            try:
                if file.kind in LABEL_SUFFIXES:
                    raise FileError(file.path, self._why_unmatched(file, file.stem))
                if file.kind == ".mlf":
                    self._add_master_labels(file)
                    continue
                if file.path.name in KALDI_TABLES:
                    if not any(path.is_file() and is_kaldi_text(path) for path in file.path.parent.glob("text*")):
                        raise FileError(file.path, "not used: Kaldi's file `text` is not beside it")
                    continue
                if (size := file.path.stat().st_size) > budget:
                    raise FileError(file.path, f"past the limit of {MAX_LIST_BYTES // 2**20} MB of transcript lists")
                budget -= size
                if not (script := self._read(file)).transcripts:
                    reason = f"{self._why_unmatched(file, file.stem)}, and none of its lines gives the text of one"
                    raise FileError(file.path, reason + self._resemblance(file))
                scripts.append((file, script))
            except OSError as error:
                self.skipped.append(Skipped(file.subject, FileError.from_os(file.path, error).cause))
            except FileError as error:
                self.skipped.append(Skipped(file.subject, error.cause))
        return scripts

    def _read(self, file: File) -> TranscriptList:
        return read_transcripts(file.path, lambda id_: bool(self.finder.find(file.folders, id_)), self.choices.column)

    def _why_unwanted(self, file: File, script: TranscriptList, told: Collection[str]) -> str:
        """Returns the reason not to use a script. One without words is used only if the corpus has nothing better."""
        if self.is_chosen:
            return f"{self.choices.transcripts} was chosen instead"
        if len(own := self.finder.find(file.folders, file.stem)) == 1 and own[0] in told and script.form != "Kaldi":
            return "its recording has another file of text or labels"
        if script.content.is_words:
            return ""
        has_better = 2 * len(told) > len(self.recordings) or (
            self._main and self._candidates[self._main].content < script.content
        )
        # A corpus may be of a few words that are said many times. A usual name shows that such a list is its text.
        if script.content == Content.NAMES and not _is_unusual(file):
            has_better = False
        if has_better or script.content > Content.INTEGERS or _MEASURES_NAME.search(file.stem):
            return f"it holds {script.content.phrase}, not words; if they are the text, choose it with --transcripts"
        return ""

    def _add(self, file: File, script: TranscriptList) -> str:
        """Gives recordings their text from a script. If it has none to add, returns why."""
        matches = [(transcript, self.finder.find(file.folders, transcript.id)) for transcript in script.transcripts]
        lines: dict[str, list[Transcript]] = defaultdict(list)
        faults = {}
        # An id that is exactly a recording's name takes precedence over one that only resembles it.
        for transcript, names in sorted(matches, key=lambda match: match[1] != [match[0].id]):
            if transcript.fault or not transcript.id:
                faults[transcript.line] = transcript.fault or "the line names no recording"
            elif len(names) != 1:
                faults[transcript.line] = self._why_unmatched(file, transcript.id)
            else:
                lines[names[0]].append(transcript)
        outcomes = [pair for name, own in lines.items() for pair in self.claims.claim(name, file, own)]
        conflicts = {line: outcome for line, outcome in outcomes if outcome}
        is_used = any(outcome is None for _, outcome in outcomes)
        if not is_used and self._main and lines:
            differing = f", and {len(conflicts):,} of its lines differ from that" if conflicts else ""
            source = self.claims.sources.get(next(iter(lines)), self._main)
            return f"its recordings have their text from {source.subject}{differing}"
        self.skipped += [Skipped(f"{file.subject}, line {line}", why) for line, why in (faults | conflicts).items()]
        self.skipped += [Skipped(file.subject, note) for note in script.notes]
        if is_used and not self._main:
            self._main, self.form, self.presumes_speakers = file, script.form, script.presumes_speakers
        if is_used and not script.content.is_words:
            self.skipped.append(Skipped(file.subject, f"used, but its text looks like {script.content.phrase}"))
        return ""

    def _leave_out(self, file: File, script: TranscriptList) -> None:
        names = {name for each in script.transcripts for name in self.finder.find(file.folders, each.id)}
        names -= self.claims.transcripts.keys()
        self.unvalidated |= names
        left_out = f", so {len(names):,} of them are left out" if names else ""
        reason = f"not used: listeners have not approved its clips{left_out}; to use them, choose it with --transcripts"
        self.skipped.append(Skipped(file.subject, reason))

    def _check_column(self, folder: Path) -> None:
        script = self._candidates[self._main] if self._main else TranscriptList("", ())
        if self.choices.column and not script.is_column_chosen:
            known = ", ".join(column.name for column in script.columns)
            reason = f"the text could be in {known}" if known else "the text does not come from a table"
            path = self._main.path if self._main else folder
            raise FileError(path, f'has no column "{self.choices.column[:_QUOTED_CHARACTERS]}"; {reason}')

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
        meant = self._near.meant_by(reference)
        is_free = meant and meant not in self.claims.transcripts
        return f'no recording is named "{quoted}"' + (f" (is {meant} meant?)" if is_free else "")

    def _resemblance(self, file: File) -> str:
        """Returns a hint for a file in which no id names a recording, if its ids nearly do."""
        self._second_readings += 1
        if self._second_readings <= _MAX_SECOND_READINGS:
            with suppress(FileError):
                script = read_transcripts(file.path, lambda reference: bool(self._near.meant_by(reference)))
                for each in script.transcripts:
                    if meant := self._near.meant_by(each.id):
                        return f'; if "{each.id}" in line {each.line} means {meant}, write the ids like that'
        return ""

    def _value(self, file: File) -> str:
        """Returns the path by which a script is chosen."""
        named = self.choices.transcripts
        return file.location if named and file.path == named else file.subject


def _described(script: TranscriptList) -> str:
    sample = next((each.text for each in script.transcripts if each.id and each.text), "")
    return f"{count_of(len(script.transcripts), 'line')}: {' '.join(sample[:_QUOTED_CHARACTERS].split())}"


def _is_unvalidated(file: File, script: TranscriptList) -> bool:
    return script.form == "Common Voice" and file.stem.lower() in _UNVALIDATED


def _is_unusual(file: File) -> bool:
    return not _USUAL_NAME.match(file.stem)
