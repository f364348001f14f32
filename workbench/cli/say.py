"""`workbench say`."""

import json
import os
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Commands, OptionMistake, Options, add_command, add_encoding, progress_bars, warn
from workbench.cli.head_start import SPEAKING, head_start
from workbench.cli.options.preset import add_setting_option, with_settings
from workbench.errors import FileError, WorkbenchError
from workbench.progress import counted

if TYPE_CHECKING:
    from workbench.arrays import Floats
    from workbench.engine.waveform.synthesis import Synthesis
    from workbench.formats.sound.sound_output import SoundOutput


_TRANSFORMS = {"pitch": "F0", "pitch_range": "the swings of F0", "speed": "the speaking rate"}


def register(commands: Commands) -> None:
    parser = add_command(commands, "say", say)
    parser.add_argument("voice", metavar="VOICE", type=Path, help="a project or an exported voice")
    parser.add_argument("text", metavar="TEXT", nargs="?", help="what to say; with --like, what the recording says")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="a WAV, FLAC, MP3 or Opus file; with --file a folder"
    )
    parser.add_argument(
        "--format", type=str.lower, choices=("wav", "flac", "mp3", "opus"), help="with --file, the format of the files"
    )
    parser.add_argument("--rate", metavar="HZ", type=int, help="the sample rate, if not the voice's own")
    parser.add_argument("--loudness", metavar="LUFS", type=float, help="such as -19; peaks are limited, not clipped")
    parser.add_argument("--file", metavar="LINES", type=Path, help="speak each line as 000.wav, 001.wav, …")
    parser.add_argument("--preset", metavar="NAME_OR_FILE", help="a built-in preset or your own")
    parser.add_argument("--phones", action="store_true", help="the input is phone symbols between spaces")
    parser.add_argument("--like", metavar="AUDIO", type=Path, help="take phones and prosody from a recording")
    parser.add_argument(
        "--labels", metavar="FILE", type=Path, help="its phone labels; without them it is aligned or recognised"
    )
    parser.add_argument("--report", action="store_true", help="write NAME.json beside each sound file")
    for option, what in _TRANSFORMS.items():
        parser.add_argument(f"--{option.replace('_', '-')}", metavar="FACTOR", help=f"multiply {what}, by TD-PSOLA")
    add_setting_option(parser)
    add_encoding(parser)


@head_start(SPEAKING)
def say(options: Options) -> int:
    """Speak text, phones, or a recording's phones and prosody."""
    from workbench.engine.pipeline import Request, narrate
    from workbench.formats.sentences import read_sentences
    from workbench.formats.sound.sound_output import SoundOutput
    from workbench.project.loaded_voice import open_voice

    _check_input(options)
    sound, format_name = SoundOutput(options.rate, options.loudness), options.format or "wav"
    output = Path(options.output) if options.file else _file_path(options.output, options.report)
    if options.file:
        sound.check_format(format_name)
    elif sound.check(output) != format_name and options.format:
        raise OptionMistake(f"the name of the output gives its format; name it NAME.{format_name}")
    lines = read_sentences(options.file) if options.file else []
    transforms = {f"render.{name}": getattr(options, name) for name in _TRANSFORMS if getattr(options, name)}
    with progress_bars() as progress:
        loaded = open_voice(options.voice, progress)
        voice, preset = loaded.voice, with_settings(loaded.preset(options.preset), options, **transforms)
        loaded.check_outside_corpus(output)
        if not options.file:
            like = None
            if options.like:
                from workbench.project.copy_synthesis import speech_to_copy

                like = speech_to_copy(voice, loaded.acoustics, options.like, options.labels, options.text or "")
            request = Request(options.text or "", options.phones, like)
            notify = _warner("")
            _write(narrate(voice, request, preset, notify, progress), output, sound, options.report, notify)
            return 0
        failures = 0
        for number, line in enumerate(counted(lines, "Speaking", progress)):
            path = output / f"{number:03d}.{format_name}"
            notify = _warner(f"{options.file}: sentence {number + 1} ({path.name}): ")
            try:
                sentences = narrate(voice, Request(line, options.phones), preset, notify, progress)
                _write(sentences, path, sound, options.report, notify)
            except FileError:
                raise
            except WorkbenchError as error:
                notify(str(error))
                failures += 1
    return int(bool(failures))


def _check_input(options: Options) -> None:
    if options.file and (options.text is not None or options.like):
        raise OptionMistake("--file cannot go with TEXT or --like")
    if not options.file and options.text is None and not options.like:
        raise OptionMistake("give TEXT, --file or --like")
    if options.phones and options.like:
        raise OptionMistake("--phones cannot go with --like; give the recording's phones with --labels")
    if options.labels and not options.like:
        raise OptionMistake("--labels goes with --like")


def _file_path(typed: str, with_report: bool) -> Path:
    path = Path(typed)
    if typed == "-" or typed.endswith(("/", os.sep)):
        raise FileError(typed, "not the name of a file; name the output NAME.wav")
    if with_report and path.suffix.lower() == ".json":
        raise FileError(typed, "the report would overwrite the sound; name the output NAME.wav")
    return path


def _warner(prefix: str) -> Callable[[str], None]:
    said = set()

    def notify(notice: str) -> None:
        if notice not in said:
            said.add(notice)
            warn(prefix + notice)

    return notify


def _write(
    sentences: Iterator["Synthesis"],
    output: Path,
    sound: "SoundOutput",
    with_report: bool,
    notify: Callable[[str], None],
) -> None:
    from workbench.engine.report import Report
    from workbench.formats.textfile import write_text

    report, first = Report(), next(sentences)

    def pieces() -> Iterator["Floats"]:
        for synthesis in chain([first], sentences):
            if with_report:
                report.add(synthesis)
            yield synthesis.samples

    for notice in sound.write(output, pieces(), first.rate):
        notify(notice)
    if with_report:
        write_text(output.with_suffix(".json"), json.dumps(report.as_json(), indent=1, ensure_ascii=False) + "\n")
