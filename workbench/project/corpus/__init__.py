"""Finds the recordings, transcripts and labels in a folder. It never writes there."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.encodings import HOW_TO_NAME, reading_in
from workbench.progress import Progress, counted, silent
from workbench.project.corpus.book_text import with_book_text
from workbench.project.corpus.companions import COMPANION_SUFFIXES, Companions, read_companions, without_language_tag
from workbench.project.corpus.cutting import cut_recordings
from workbench.project.corpus.listing import MAX_TRANSCRIPT_CHARACTERS, Entry, Listing, Skipped, Understood
from workbench.project.corpus.notes import without_notes
from workbench.project.corpus.recordings import Finder, choose_recordings
from workbench.project.corpus.scripts import Scripts
from workbench.project.corpus.selection import Selection, check_choices, without_microphones
from workbench.project.corpus.walking import File, Files, walk
from workbench.project.corpus_choices import DETECTED, CorpusChoices


def scan_corpus(folder: Path, progress: Progress = silent, choices: CorpusChoices = DETECTED) -> Listing:
    """Returns the recordings in a folder with their text and labels, and what was skipped and why.

    A transcript file that is named in `choices` takes precedence over any other that is found in the folder.
    """
    with reading_in(choices.encoding) as decoding:
        listing = _scan(folder, progress, choices)
        check_choices(folder, choices, listing.understood)
        return replace(listing, presumed_western=decoding.presumed_western)


def check_decoded(folder: Path, listing: Listing) -> None:
    """Refuses a corpus if most of its recordings lack both text and labels, and a file's encoding may be why."""
    undecoded = next((note for note in listing.skipped if HOW_TO_NAME in note.reason), None)
    if undecoded and 2 * sum(bool(entry.text or entry.phones) for entry in listing.entries) < len(listing.entries):
        raise FileError(folder / undecoded.subject, undecoded.reason)


def _scan(folder: Path, progress: Progress, choices: CorpusChoices) -> Listing:
    files = walk(folder, progress)
    if not files.audio:
        raise FileError(folder, _why_empty(files))
    recordings, left_over = choose_recordings(files, progress)
    finder = Finder(recordings, without_microphones(recordings, choices.microphone))
    companions, lists = _sorted_out(files.texts, finder)
    scripts = Scripts(recordings, finder, choices)
    scripts.read(folder, lists, companions, progress)

    entries, skipped = [], [*files.skipped, *left_over, *scripts.skipped]
    markings = {}
    for name in counted(list(recordings), "Reading the corpus", progress):
        if name in scripts.unvalidated:
            continue
        if name in scripts.claims.stretches:
            for result in _cut_by_script(name, recordings[name], scripts):
                entries += [result] if isinstance(result, Entry) else []
                skipped += [result] if isinstance(result, Skipped) else []
            reason = "not used: a script gives the times of this recording's utterances"
            skipped += [Skipped(file.subject, reason) for file in companions.get(name, ())]
            continue
        own = read_companions(recordings[name], companions.get(name, ()))
        skipped += own.skipped
        if own.marking:
            markings[name] = own.marking
        result = _entry(name, recordings[name], own, scripts)
        if isinstance(result, Entry):
            entries.append(result)
        else:
            skipped.append(result)
    if not entries:
        raise FileError(folder, f"holds no recordings of speech ({skipped[-1].subject}: {skipped[-1].reason})")
    layout = scripts.form or _companion_layout(companions, scripts)
    listing = cut_recordings(folder, _selected(layout, entries, skipped, scripts), markings, choices, progress)
    return with_book_text(listing, lists)


def corpus_signature(folder: Path, transcripts: Path | None = None) -> str:
    """Returns a hash that changes when a file that `scan_corpus` would read is added, removed or changed.

    It is made from the files' names, sizes and modification times, without opening them.
    """
    files = walk(folder, silent)
    locations = {file.subject: file.location for file in (*files.audio, *files.texts)}
    if transcripts:
        locations[""] = str(folder / transcripts)
    digest = hashlib.sha256()
    for subject, location in locations.items():
        with suppress(OSError):
            status = os.stat(location)  # noqa: PTH116 - making a Path takes longer than the call.
            digest.update(f"{subject}\0{status.st_size}\0{status.st_mtime_ns}\0".encode())
    return digest.hexdigest()[:32]


def _sorted_out(texts: list[File], finder: Finder) -> tuple[dict[str, list[File]], list[File]]:
    """Returns the text and label files that are named after each recording, and then all the other files."""
    companions, rest = defaultdict(list), []
    for file in texts:
        names = finder.find(file.folders, file.stem) if file.kind in COMPANION_SUFFIXES else []
        if not names and (stem := without_language_tag(file)) != file.stem:
            names = finder.find(file.folders, stem)
        if len(names) == 1:
            companions[names[0]].append(file)
        else:
            rest.append(file)
    return companions, rest


def _entry(name: str, audio: File, own: Companions, scripts: Scripts) -> Entry | Skipped:
    """Returns one recording's entry, or the reason to skip it. Its own files take precedence over shared lists."""
    listed = scripts.claims.transcripts.get(name)
    sources = [labels for labels in (own.labels, scripts.labels.get(name)) if labels]
    chosen = listed.text if listed and scripts.is_chosen else ""
    texts = (chosen, own.text, listed.text if listed else "", *(labels.text for labels in sources))
    written = next((text for text in texts if text), "")
    if len(written) > MAX_TRANSCRIPT_CHARACTERS:
        return Skipped(audio.subject, f"its transcript is past the limit of {MAX_TRANSCRIPT_CHARACTERS:,} characters")
    text, spoken = without_notes(written), without_notes(listed.spoken) if listed else ""
    timed = next((labels for labels in sources if labels.phones), None)
    if written.strip() and not (text or spoken):
        return Skipped(audio.subject, f"not speech: its transcript is only the note {' '.join(written.split())[:80]}")
    phones, words = (timed.phones, timed.words) if timed else ((), ())
    return Entry(name, audio.path, text or spoken, spoken, phones, words, written=written)


def _cut_by_script(name: str, audio: File, scripts: Scripts) -> Iterator[Entry | Skipped]:
    for utterance, stretch in sorted(scripts.claims.stretches[name].items()):
        result = _entry(utterance, audio, Companions(), scripts)
        if isinstance(result, Entry):
            yield replace(result, stretch=stretch)
        else:
            yield replace(result, subject=f"{result.subject}, {stretch}")


def _selected(layout: str, entries: list[Entry], skipped: list[Skipped], scripts: Scripts) -> Listing:
    """Returns the listing of one speaker and one microphone, with what was chosen and what else could be."""
    selection = Selection(entries, scripts.choices)
    speakers = {name: line.speaker for name, line in scripts.claims.transcripts.items() if line.speaker}
    speaker, microphone = selection.one_speaker(speakers, scripts.presumes_speakers), selection.one_microphone()
    understood = Understood(scripts.file_choice, scripts.column_choice, speaker, microphone)
    return Listing(
        layout,
        tuple(selection.entries),
        (*selection.skipped, *skipped),
        understood=understood,
        row_order=tuple(scripts.claims.transcripts),
    )


def _companion_layout(companions: dict[str, list[File]], scripts: Scripts) -> str:
    kinds = {file.kind.replace(".textgrid", "TextGrid") for files in companions.values() for file in files}
    if scripts.labels:
        kinds.add("MLF")
    return f"audio with {' and '.join(sorted(kinds))} files" if kinds else "audio only"


def _why_empty(files: Files) -> str:
    if files.foreign_audio:
        return f"holds no recordings that can be read; convert its {files.foreign_audio[0].kind} files to WAV or FLAC"
    return (
        "holds no recordings; a corpus is a folder of WAV, FLAC, MP3, Ogg or G.722 files,"
        " with their text or labels in files of the same names or in one list"
    )
