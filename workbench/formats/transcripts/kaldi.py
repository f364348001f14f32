"""Kaldi's data folders, in which `text`, `wav.scp`, `segments` and `utt2spk` are joined by their ids."""

import math
import re
from dataclasses import replace
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import read_text
from workbench.formats.transcripts.content import content_of
from workbench.formats.transcripts.lists import content_lines
from workbench.formats.transcripts.script import IsRecording, Transcript, TranscriptList
from workbench.formats.transcripts.times import seconds_in, with_span

KALDI_TABLES = ("wav.scp", "segments", "utt2spk")
"""The files beside `text` that are read with it."""

_DECODERS = ("flac", "sox", "ffmpeg", "sph2pipe", "cat")
_ONLY_DECODING = re.compile(r"( (-[cdsip]+|--silent|-[tf] wav|-(r|ar|b) \d+k?|-(c|ac) 1(?= -[trbf])|-|pipe:1?))*")


def is_kaldi_text(path: Path) -> bool:
    return path.name.lower() in ("text", "text.txt") and any((path.parent / name).is_file() for name in KALDI_TABLES)


def kaldi_script(path: Path, text: str, is_recording: IsRecording) -> TranscriptList:
    """Reads `text` with the tables beside it. No command in `wav.scp` is run, and no file that it names is opened."""
    sources, segments, speakers = (_table(path.parent / name) for name in KALDI_TABLES)
    if len(set(speakers.values())) == len(speakers):
        speakers = {}  # Where speakers are unknown, Kaldi's recipes give each utterance one of its own.
    transcripts = []
    for number, line in content_lines(text):
        utterance, said = _split(line)
        transcript, recording = Transcript(number, utterance, said, speaker=speakers.get(utterance, "")), utterance
        if segments:
            recording, start, end, *_ = *segments.get(utterance, "").split(), "", "", ""
            if not (recording or is_recording(utterance)):
                transcripts.append(replace(transcript, fault=f'segments has no line for "{utterance[:60]}"'))
                continue
            transcript = with_span(
                transcript, seconds_in(start), math.inf if end in ("-1", "-1.0") else seconds_in(end)
            )
        source = sources.get(recording, recording)
        if source.endswith("|") and not (source := _decoded_file(source, is_recording)):
            transcript = replace(transcript, fault="wav.scp makes its audio with a command, which is never run")
        transcript = replace(transcript, id=source.strip("\"'"))
        if not is_recording(transcript.id) and is_recording(utterance):
            # The corpus holds the utterances already cut or converted, under their own ids.
            transcript = replace(transcript, id=utterance, span_s=None, fault="")
        transcripts.append(transcript)
    notes = []
    if any(source.endswith("|") for source in sources.values()):
        notes.append("the commands in wav.scp are never run; where one only decodes a file, that file is read instead")
    if untold := len(segments.keys() - {_split(line)[0] for _, line in content_lines(text)}):
        notes.append(f"it has no text for {untold:,} of the lines in segments, which are left out")
    return TranscriptList(
        "Kaldi", tuple(transcripts), content_of(each.text for each in transcripts), notes=tuple(notes)
    )


def _split(line: str) -> tuple[str, str]:
    key, *rest = line.split(maxsplit=1)
    return key, "".join(rest)


def _table(path: Path) -> dict[str, str]:
    try:
        return dict(_split(line) for _, line in content_lines(read_text(path))) if path.is_file() else {}
    except FileError as error:
        raise FileError(path, f"{path.name} cannot be read: {error.cause}") from error


def _decoded_file(command: str, is_recording: IsRecording) -> str:
    """Returns the recording that a command only decodes. It is empty if the command may cut or change the sound."""
    program, *words = command.removesuffix("|").split() or [""]
    files = [word for word in words if "." in word and is_recording(word.strip("\"'"))]
    options = "".join(f" {word}" for word in words if word not in files)
    is_plain = program.rpartition("/")[2] in _DECODERS and len(files) == 1 and _ONLY_DECODING.fullmatch(options)
    return files[0] if is_plain else ""
