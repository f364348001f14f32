"""The project's voice, which is mapped from the cache and kept in step with edits one utterance at a time."""

import shutil
import uuid
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from workbench.engine.derived import DerivedData
from workbench.engine.models.speaker import Models
from workbench.engine.units.preselection import UnitIndex
from workbench.engine.units.table import Units
from workbench.engine.voice import RECORDING, Inventory, Voice, gather
from workbench.errors import FileError
from workbench.formats.bundle import Bundle, flatten, read_bundle, unflatten, write_bundle
from workbench.formats.phoneset_file import format_phoneset
from workbench.progress import Progress, counted
from workbench.project.checks.judging import Judge
from workbench.project.checks.sound import with_late_faults
from workbench.project.checks.suspect import Suspect
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.history import UTTERANCE_KINDS, History
from workbench.project.store.overrides import stored_kept, stored_overrides
from workbench.project.store.versions import fitted_records
from workbench.project.voice.cutting import SPARE_ROWS, cut
from workbench.project.voice.late import recordings_table
from workbench.project.voice.lexicon_reach import reach_of
from workbench.speech.reading import pronunciation_from_json, pronunciation_to_json

VERSION = 10
"""Raise this when units or models are made differently: every cached voice is then made again."""
WORTH_SAVING = 25
"""With fewer changes than this, closing does not write the cached voice. They are applied again on opening."""
_KIND = "cached voice"


Corrections: TypeAlias = dict[str, tuple[str, ...]]
"""For each corrected utterance, the stored text of each kind of correction."""


@dataclass(frozen=True, eq=False)
class Assembly:
    """The units, models and results of checks that a build makes, before they are written to the cache."""

    inventory: Inventory
    models: Models
    preferred_variants: dict[str, str]
    judge: Judge
    suspects: dict[str, tuple[Suspect, ...]]
    wordings: dict[str, str]


@dataclass(frozen=True)
class LiveVoice:
    """A voice together with what is needed to bring it up to date after an edit, without a new build."""

    voice: Voice
    judge: Judge
    suspects: dict[str, tuple[Suspect, ...]]
    wordings: dict[str, str]
    corrections: Corrections
    """The corrections that the units already reflect."""
    folder: Path
    learnt: int
    """The checksum of what had been relearned when the voice was built."""
    unsaved: int = 0
    """The number of utterances and lexicon entries that have changed since the voice was written to the cache."""
    late: Mapping[str, str] = field(default_factory=dict)
    """The `Catalogue.late` that the units already reflect."""

    def with_late(self, utterances: Utterances, progress: Progress) -> "LiveVoice":
        """Returns the voice with the recordings that came, went or changed since its models were fitted."""
        late, old, records = utterances.catalogue.late, self.voice, utterances.catalogue.records
        changed = {name for name, _ in late.items() ^ self.late.items()}
        if not changed:
            return self
        names, fitted = utterances.names(), [record.digest for record in fitted_records(utterances.catalogue)]
        fresh = [name for name in names if name in changed]
        faults = with_late_faults(self.judge.sound_faults, utterances, fitted, [records[name].digest for name in fresh])
        judge = replace(self.judge, sound_faults=faults)
        # `caught_up` applies changes of the lexicon to all recordings alike, so these begin with the voice's own.
        reading = replace(utterances, speaker=replace(utterances.speaker, lexicon=old.lexicon))
        entries = utterances.cache.entries([records[name].digest for name in names])
        voice = old.relisted(names, recordings_table(entries, utterances.cache.entries(fitted)))
        arrays, derived = utterances.cache.arrays, DerivedData(_derived_folder(self.folder, late))
        grown = replace(
            self,
            voice=replace(voice, audio=arrays["audio"], frames=arrays["frames"], derived=derived),
            judge=judge,
            suspects={name: self.suspects.get(name, ()) for name in names},
            wordings={name: self.wordings.get(name, "") for name in names},
        )
        return replace(
            grown._cut_again(fresh, reading, "Adding recordings", progress),
            # A late recording is cut again if it has corrections, since one may have been made meanwhile.
            corrections={**self.corrections, **{name: () for name in changed if _is_corrected(name, utterances)}},
            unsaved=self.unsaved + WORTH_SAVING,
            late=late,
        )

    def caught_up(self, utterances: Utterances, progress: Progress) -> "LiveVoice":
        """Returns the voice with the latest corrections, lexicon, overrides and kept renderings.

        Only the utterances that changed are cut into units again. The speaker's models stay as they are.
        """
        voice, corrections, lexicon = self.voice, corrections_in(utterances.history), utterances.speaker.lexicon
        stale = {name for name, _ in corrections.items() ^ self.corrections.items()} & voice.numbers.keys()
        old = voice.lexicon
        entries = [] if lexicon is old else [word for word in {*old, *lexicon} if old.get(word) != lexicon.get(word)]
        if entries:
            stale |= self._read_otherwise(entries, utterances, progress)
        if (overrides := stored_overrides(utterances.history)) != voice.overrides or lexicon is not old:
            voice = replace(voice, overrides=overrides, lexicon=lexicon)
        if (kept := stored_kept(utterances.history)) != voice.kept:
            voice = replace(voice, kept=kept)
        caught = replace(self, voice=voice, corrections=corrections, unsaved=self.unsaved + len(stale) + len(entries))
        return caught._cut_again(sorted(stale), utterances, "Applying corrections", progress)

    def _cut_again(self, names: Sequence[str], utterances: Utterances, stage: str, progress: Progress) -> "LiveVoice":
        """Returns the voice with new units and suspects for the named utterances."""
        suspects, wordings, changes = dict(self.suspects), dict(self.wordings), {}
        for name in counted(names, stage, progress):
            number = self.voice.numbers[name]
            fresh = cut(utterances.current(name), number, self.judge)
            changes[number], suspects[name], wordings[name] = (fresh.units, fresh.marks), fresh.suspects, fresh.wording
        return replace(self, voice=self.voice.with_recordings(changes), suspects=suspects, wordings=wordings)

    def _read_otherwise(self, entries: list[str], utterances: Utterances, progress: Progress) -> set[str]:
        """Returns the utterances whose words differ now that these entries of the lexicon have changed."""
        is_reached = reach_of(entries)
        before = replace(utterances, speaker=replace(utterances.speaker, lexicon=self.voice.lexicon))
        return {
            name
            for name in counted(self.voice.names, "Applying the lexicon", progress)
            if is_reached(self.wordings[name]) and before.current(name).words != utterances.current(name).words
        }

    def saved(self, utterances: Utterances) -> "LiveVoice":
        """Writes the voice to the cache without the rows that edits left unused, and returns it marked as saved."""
        voice, recordings = self.voice, range(len(self.voice.names))
        units = [voice.units.rows(voice.rows_of(number)) for number in recordings]
        if any(units):
            marks = [voice.marks_of(number) for number in recordings]
            _write(self, gather(voice.recordings, units, marks, SPARE_ROWS), utterances)
        return replace(self, unsaved=0)


def cache_voice(cache_folder: Path, utterances: Utterances, assembly: Assembly, corrections: Corrections) -> LiveVoice:
    """Writes a newly built voice to the cache in place of any older one, and returns it."""
    folder = cache_folder / f"voice-{_key(utterances):08x}"
    voice = _voice(utterances, list(assembly.wordings), assembly.inventory, assembly.models, folder, {})
    voice = replace(voice, preferred_variants=assembly.preferred_variants)
    suspects, wordings = assembly.suspects, assembly.wordings
    live = LiveVoice(voice, assembly.judge, suspects, wordings, corrections, folder, utterances.learnt.checksum)
    for old in cache_folder.glob("voice-*"):
        shutil.rmtree(old, ignore_errors=True)
    _write(live, assembly.inventory, utterances)
    return read_cached_voice(cache_folder, utterances) or live


def read_cached_voice(cache_folder: Path, utterances: Utterances) -> LiveVoice | None:
    """Returns the cached voice, or None if it is missing, damaged or out of date."""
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
            names, late = sorted(facts["wordings"]), facts.get("late", {})
            voice = _voice(utterances, names, inventory, unflatten(Models, arrays, "models"), folder, late)
            lexicon = {word: pronunciation_from_json(stored) for word, stored in facts["lexicon"].items()}
            corrections = {name: tuple(texts) for name, texts in facts["corrections"].items()}
            suspects = {
                name: tuple(Suspect.from_stored(name, each) for each in found)
                for name, found in facts["suspects"].items()
            }
            return LiveVoice(
                replace(voice, lexicon=lexicon, preferred_variants=facts["habits"]),
                unflatten(Judge, arrays, "judge"),
                suspects,
                facts["wordings"],
                corrections,
                folder,
                utterances.learnt.checksum,
                late=late,
            )
    return None


def _key(utterances: Utterances) -> int:
    """Returns a checksum of what a cached voice depends on, apart from the edits that it can catch up with."""
    speaker = utterances.speaker
    parts = (VERSION, utterances.catalogue.generation, speaker.language.fingerprint, format_phoneset(speaker.phoneset))
    return zlib.crc32(repr(parts).encode(), utterances.learnt.checksum)


def corrections_in(history: History) -> Corrections:
    """Returns all stored corrections, in a form that shows by comparison which utterances have changed."""
    kinds = [history.texts(kind) for kind in UTTERANCE_KINDS]
    return {name: tuple(texts.get(name, "") for texts in kinds) for name in set().union(*kinds)}


def _is_corrected(name: str, utterances: Utterances) -> bool:
    return any(utterances.history.has(kind, name) for kind in UTTERANCE_KINDS)


def _derived_folder(folder: Path, late: Mapping[str, str]) -> Path:
    """Derived data covers the recordings that the voice had when it was made, so each set of them has its own."""
    return folder / f"derived-{zlib.crc32(repr(sorted(late.items())).encode()):08x}" if late else folder


def _voice(
    utterances: Utterances,
    names: list[str],
    inventory: Inventory,
    models: Models,
    folder: Path,
    late: Mapping[str, str],
) -> Voice:
    speaker, arrays = utterances.speaker, utterances.cache.arrays
    return Voice(
        language=speaker.language,
        phoneset=speaker.phoneset,
        rate=speaker.rate,
        names=tuple(names),
        audio=arrays["audio"],
        frames=arrays["frames"],
        models=models,
        lexicon=speaker.lexicon,
        derived=DerivedData(_derived_folder(folder, late)),
        **vars(inventory),
    )


def _write(live: LiveVoice, inventory: Inventory, utterances: Utterances) -> None:
    """Writes the cached voice under a new name each time, because Windows cannot replace a file that is mapped."""
    facts = {
        "analysis": utterances.cache.stamp(),
        "late": live.late,
        "filled": inventory.filled,
        "suspects": {name: [each.stored() for each in found] for name, found in live.suspects.items()},
        "habits": live.voice.preferred_variants,
        "wordings": live.wordings,
        "corrections": live.corrections,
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
    for folder in set(live.folder.glob("derived-*")) - {_derived_folder(live.folder, live.late)}:
        shutil.rmtree(folder, ignore_errors=True)
