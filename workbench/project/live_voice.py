"""The project's voice: mapped from the cache, and kept in step with edits one utterance at a time."""

import shutil
import uuid
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workbench.engine.index import UnitIndex
from workbench.engine.models import Models
from workbench.engine.supplements import Supplements
from workbench.engine.units import Units
from workbench.engine.voice import RECORDING, Inventory, Voice, gather
from workbench.errors import FileError
from workbench.formats.bundle import Bundle, flatten, read_bundle, unflatten, write_bundle
from workbench.formats.phoneset_file import format_phoneset
from workbench.progress import Progress, counted
from workbench.project.assembly import SPARE_ROWS, assemble, cut
from workbench.project.checks.judging import Judge
from workbench.project.checks.suspect import Suspect
from workbench.project.desk import stored_steering
from workbench.project.history import UTTERANCE_KINDS, History
from workbench.project.utterances import Utterances
from workbench.speech.reading import pronunciation_from_json, pronunciation_to_json

VERSION = 5
"""Raise this when units or models are made differently: every cached voice is then made again."""
_KIND = "cached voice"


@dataclass(frozen=True)
class LiveVoice:
    voice: Voice
    judge: Judge
    suspects: dict[str, tuple[Suspect, ...]]
    revisions: dict[str, tuple[str, ...]]
    """For each corrected utterance, the corrections that its units reflect."""
    folder: Path
    unsaved: int = 0
    """How many utterances were cut again since the voice was written to the cache."""

    def caught_up(self, utterances: Utterances, progress: Progress) -> "LiveVoice":
        voice, revisions, lexicon = self.voice, _revisions(utterances.history), utterances.speaker.lexicon
        stale = {name for name, _ in revisions.items() ^ self.revisions.items()} & voice.numbers.keys()
        if lexicon != voice.lexicon:
            before = replace(utterances, speaker=replace(utterances.speaker, lexicon=voice.lexicon))
            names = counted(voice.names, "Applying the lexicon", progress)
            stale |= {name for name in names if before.current(name).words != utterances.current(name).words}
            voice = replace(voice, lexicon=lexicon)
        if (steering := stored_steering(utterances.history)) != voice.steering:
            voice = replace(voice, steering=steering)
        suspects = {}
        for name in counted(sorted(stale), "Applying corrections", progress):
            fresh = cut(utterances.current(name), self.voice.numbers[name], self.judge)
            voice, suspects[name] = (
                voice.with_recording(self.voice.numbers[name], fresh.units, fresh.marks),
                fresh.suspects,
            )
        if voice is self.voice:
            return self
        unsaved = self.unsaved + len(stale) + (lexicon != self.voice.lexicon) * len(voice.names)
        return replace(self, voice=voice, suspects=self.suspects | suspects, revisions=revisions, unsaved=unsaved)

    def saved(self, utterances: Utterances) -> "LiveVoice":
        """Written without the rows that edits left behind."""
        voice, recordings = self.voice, range(len(self.voice.names))
        units = [voice.units.rows(voice.rows_of(number)) for number in recordings]
        if any(units):
            marks = [voice.marks_of(number) for number in recordings]
            _write(self, gather(voice.recordings, units, marks, SPARE_ROWS), utterances)
        return replace(self, unsaved=0)


def build_voice(cache_folder: Path, utterances: Utterances, progress: Progress) -> LiveVoice:
    revisions = _revisions(utterances.history)
    assembly = assemble(utterances, progress)
    folder = cache_folder / f"voice-{_key(utterances):08x}"
    voice = replace(_voice(utterances, assembly.inventory, assembly.models, folder), habits=assembly.habits)
    live = LiveVoice(voice, assembly.judge, assembly.suspects, revisions, folder)
    for old in cache_folder.glob("voice-*"):
        shutil.rmtree(old, ignore_errors=True)
    _write(live, assembly.inventory, utterances)
    return load_voice(cache_folder, utterances) or live


def load_voice(cache_folder: Path, utterances: Utterances) -> LiveVoice | None:
    """None if the cached voice is missing, damaged or out of date."""
    folder = cache_folder / f"voice-{_key(utterances):08x}"
    for path in folder.glob("units-*"):
        with suppress(FileError, KeyError):
            bundle = read_bundle(path, _KIND, VERSION)
            arrays, facts = bundle.arrays, bundle.facts
            if facts["analysis"] != utterances.cache.stamp():
                continue
            units, index = unflatten(Units, arrays, "units"), unflatten(UnitIndex, arrays, "index")
            inventory = Inventory(
                arrays["recordings"].view(RECORDING)[:, 0], units, arrays["marks"], index, facts["filled"]
            )
            voice = _voice(utterances, inventory, unflatten(Models, arrays, "models"), folder)
            lexicon = {word: pronunciation_from_json(stored) for word, stored in facts["lexicon"].items()}
            revisions = {name: tuple(texts) for name, texts in facts["revisions"].items()}
            suspects = {
                name: tuple(Suspect(name, *each) for each in found) for name, found in facts["suspects"].items()
            }
            return LiveVoice(
                replace(voice, lexicon=lexicon, habits=facts["habits"]),
                unflatten(Judge, arrays, "judge"),
                suspects,
                revisions,
                folder,
            )
    return None


def _key(utterances: Utterances) -> int:
    speaker = utterances.speaker
    parts = (VERSION, utterances.catalogue.generation, speaker.language, format_phoneset(speaker.phoneset))
    return zlib.crc32(repr(parts).encode())


def _revisions(history: History) -> dict[str, tuple[str, ...]]:
    kinds = [history.texts(kind) for kind in UTTERANCE_KINDS]
    return {name: tuple(texts.get(name, "") for texts in kinds) for name in set().union(*kinds)}


def _voice(utterances: Utterances, inventory: Inventory, models: Models, folder: Path) -> Voice:
    speaker, arrays = utterances.speaker, utterances.cache.arrays
    return Voice(
        language=speaker.language,
        phoneset=speaker.phoneset,
        rate=speaker.rate,
        names=tuple(utterances.names()),
        audio=arrays["audio"],
        frames=arrays["frames"],
        models=models,
        lexicon=speaker.lexicon,
        supplements=Supplements(folder),
        **vars(inventory),
    )


def _write(live: LiveVoice, inventory: Inventory, utterances: Utterances) -> None:
    """Under a new name each time, as Windows cannot replace a file that is mapped."""
    facts = {
        "analysis": utterances.cache.stamp(),
        "filled": inventory.filled,
        "suspects": {
            name: [(each.start, each.end, each.topic, each.score, each.reason) for each in found]
            for name, found in live.suspects.items()
        },
        "habits": live.voice.habits,
        "revisions": live.revisions,
        "lexicon": {word: pronunciation_to_json(value) for word, value in live.voice.lexicon.items()},
    }
    arrays = (
        flatten(inventory.units, "units") | flatten(inventory.index, "index") | flatten(live.voice.models, "models")
    )
    arrays |= {"recordings": inventory.recordings[:, None].view(np.int64), "marks": inventory.marks}
    arrays |= flatten(live.judge, "judge")
    older = list(live.folder.glob("units-*"))
    write_bundle(live.folder / f"units-{uuid.uuid4().hex[:8]}.bin", Bundle(_KIND, VERSION, facts, arrays))
    for path in older:
        with suppress(OSError):
            path.unlink()
