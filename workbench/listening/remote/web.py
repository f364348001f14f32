"""A listening test as a static web page, which holds nothing that tells the systems apart, not even the test's name."""

import json
from base64 import b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.errors import FileError
from workbench.formats.sound.wav_file import write_wav
from workbench.formats.textfile import read_bytes, write_text
from workbench.listening import wording
from workbench.listening.answering import LONGEST_TYPED
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Kind, ListeningTest, Trial
from workbench.listening.questions import LONGEST_REPLY, NUMBER_PATTERN
from workbench.listening.remote import returns
from workbench.listening.store import ListeningStore
from workbench.locations import resource
from workbench.progress import Progress, counted, silent

HOW_TO_SEND = (
    "Send listeners the whole folder, or put it on a web site. Each gets a file to send back. "
    "For balanced orders, give them the numbers 1, 2, 3 and so on, or links that end in ?listener=NUMBER."
)

_INDEX, _DATA, _AUDIO = "index.html", "test.js", "audio"
_GENERATOR = b'<meta name="generator" content="Voice Workbench">'
_LEAD_S = (0.05, 0.15)


@dataclass(frozen=True)
class Clip:
    """One audio file. A stimulus has one for each role, lest the file's name give away X or the hidden reference."""

    system: str
    sentence: int
    role: str = "rated"

    def secret(self, test: ListeningTest) -> str:
        return returns.digest(test, "clip", self.system, self.sentence, self.role)

    def file_name(self, test: ListeningTest) -> str:
        return f"{self.secret(test)[:16]}.wav"


def export_page(store: ListeningStore, test: ListeningTest, folder: Path, progress: Progress = silent) -> Path:
    """Write the page into `folder`, and give its `index.html`. Only an export of the same test is ever replaced."""
    check_folder(folder, test)
    orders = [trials_for(test.design, order) for order in counted(range(returns.ORDER_COUNT), "Ordering", progress)]
    volume = volume_clip(orders[0])
    used = {clip for trials in orders for trial in trials for clip in (*_rated(trial), _reference(trial)) if clip}
    # Writing in the order of the names keeps the files' times from telling anything.
    clips = sorted({volume, *used}, key=lambda clip: clip.secret(test))
    # The data goes first, as it marks the folder as this test's, and the index last, so that half a page never opens.
    contents = common_data(store, test) | _all_orders(test, orders, clips, volume)
    # This only keeps the code from a glance or a search. No page without a server can keep it from its reader.
    contents["veiledCode"] = b64encode(test.design.completion_code.encode()).decode()
    data = json.dumps(contents, separators=(",", ":")).replace("<", "\\u003c")
    write_text(folder / _DATA, f"const TEST = {data};\n")
    for clip in counted(clips, "Writing sounds", progress):
        path = folder / _AUDIO / clip.file_name(test)
        write_wav(path, disguised(store, test, clip), test.rate)
        if test.design.kind is Kind.MUSHRA:
            _write_as_script(path)
    for source in (*_scripts_and_styles(), resource("listening", "page", _INDEX)):
        write_text(folder / source.name, source.read_text("utf-8"))
    return folder / _INDEX


def _write_as_script(sound: Path) -> None:
    """Looping needs a sound's samples, and a page that is opened from a disk may read nothing but scripts."""
    data = b64encode(read_bytes(sound)).decode()
    write_text(sound.with_name(f"{sound.name}.js"), f'document.currentScript.sound = "{data}";\n')


def _scripts_and_styles() -> list[Path]:
    return [path for path in resource("listening", "page").iterdir() if path.suffix in (".css", ".js")]


def check_folder(folder: Path, test: ListeningTest) -> None:
    """Raises `FileError` if writing the test's page into `folder` would replace anything else."""
    names = [_INDEX, _DATA, *(source.name for source in _scripts_and_styles())]

    def holds(name: str, mark: bytes) -> bool:
        return (folder / name).is_file() and mark in read_bytes(folder / name)

    for path in (folder, folder / _AUDIO):
        if path.exists() and not path.is_dir():
            raise FileError(path, "is a file, not a folder")
    if holds(_DATA, returns.public_id(test).encode()):
        names = [] if holds(_INDEX, _GENERATOR) else [_INDEX]
    for name in names:
        if (folder / name).exists():
            raise FileError(folder / name, "is not part of this test's page and would be lost; choose another folder")


def volume_clip(trials: Sequence[Trial]) -> Clip:
    return Clip(trials[0].volume_system, trials[0].sentence, "volume")


def _rated(trial: Trial) -> list[Clip]:
    return [Clip(system, trial.sentence) for system in trial.systems]


def _reference(trial: Trial) -> Clip | None:
    return Clip(trial.reference, trial.sentence, "reference") if trial.reference else None


def disguised(store: ListeningStore, test: ListeningTest, clip: Clip) -> Floats:
    """With silence and dither of its own, so that two files of one stimulus share neither size nor bytes."""
    random = np.random.default_rng(int(clip.secret(test)[16:], 16))
    samples = store.audio(test, clip.system, clip.sentence)
    samples = np.pad(samples, (round(random.uniform(*_LEAD_S) * test.rate), 0))
    return (samples + random.integers(-1, 2, len(samples)) / 32768).astype(np.float32)


def blinded(trial: Trial, label: Callable[[Clip], object]) -> dict[str, object]:
    """Returns a trial as the page knows it, with each clip's label in place of its system."""
    reference = _reference(trial)
    return {
        "clips": list(map(label, _rated(trial))),
        "reference": label(reference) if reference else None,
        "isPractice": trial.is_practice,
    }


def common_data(store: ListeningStore, test: ListeningTest) -> dict[str, object]:
    """Returns what the page needs whether it is exported or served."""
    design = test.design
    return {
        "format": returns.FORMAT,
        "id": returns.public_id(test),
        "kind": design.kind.value,
        "instructions": wording.instructions(design),
        "questions": [wording.question(design, scale) for scale in design.scales],
        "choices": [{"value": value, "label": label} for value, label in wording.choices(design)],
        "about": [{"text": each.text, "kind": each.kind.value, "choices": each.choices} for each in design.questions],
        "maxReply": LONGEST_REPLY,
        "numberPattern": NUMBER_PATTERN,
        "grades": wording.GRADES,
        "maxName": returns.LONGEST_NAME,
        "maxTyped": LONGEST_TYPED,
        "maxFileBytes": returns.MAX_FILE_BYTES,
        "credit": store.credit,
    }


def _all_orders(test: ListeningTest, orders: list[list[Trial]], clips: list[Clip], volume: Clip) -> dict[str, object]:
    numbers = {clip: number for number, clip in enumerate(clips)}
    return {
        "clips": [clip.file_name(test) for clip in clips],
        "volumeClip": numbers[volume],
        "orders": [
            {"check": returns.order_check(test, trials), "trials": [blinded(each, numbers.get) for each in trials]}
            for trials in orders
        ],
    }
