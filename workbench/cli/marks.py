"""`workbench marks`."""

from collections import Counter
from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, progress_bars, warn
from workbench.errors import FileError, WorkbenchError
from workbench.progress import in_parallel


def register(commands: Commands) -> None:
    parser = add_command(commands, "marks", marks)
    parser.add_argument("audio", metavar="AUDIO", type=Path, nargs="+", help="recordings")
    parser.add_argument(
        "-o", "--output", metavar="DIR", type=Path, required=True, help="the folder for NAME.txt of each"
    )


def marks(options: Options) -> int:
    """Find the pitch marks of recordings.

    Each gives NAME.txt, with one time in seconds on a line, for voiced speech only. The pitch range and the polarity
    are found for each file.
    """
    from workbench.dsp.pitch.marks import detect_marks
    from workbench.formats.marks import write_marks
    from workbench.formats.sound.audio_file import read_audio

    paths = list(dict.fromkeys(options.audio))
    name, count = Counter(path.stem for path in paths).most_common(1)[0]
    if count > 1:
        raise WorkbenchError(f"{count} of the recordings are named {name}, and would overwrite each other's marks")

    def work(path: Path) -> FileError | None:
        try:
            sound = read_audio(path)
        except FileError as error:
            return error
        times_s = detect_marks(sound.samples, sound.rate).samples / sound.rate
        write_marks(options.output / f"{path.stem}.txt", times_s, "plain")
        return None

    with progress_bars() as progress:
        failures = [error for error in in_parallel(work, paths, "Finding pitch marks", progress) if error]
    for failure in failures:
        warn(str(failure))
    return int(bool(failures))
