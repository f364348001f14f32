"""Lists every pin, ban, pronunciation, change of prosody and kept rendering, and takes them back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from workbench.engine.overrides import Overrides
from workbench.engine.pipeline import Request
from workbench.plurals import count_of
from workbench.project.edit.tuning_store import set_voice_ban, voice_bans
from workbench.project.store.overrides import save_kept, save_overrides, stored_kept, stored_overrides
from workbench.text.lexicon import format_pronunciation
from workbench.ui.speech.model import SpeechModel
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import STRETCH, LazyPanel, button, column, row


@dataclass(frozen=True)
class Entry:
    what: str
    sentence: str
    """Empty for the whole voice."""
    remove: Callable[[], None]
    phrase: str = ""
    """The key of a kept rendering."""


class OverridesPanel(LazyPanel):
    def __init__(self, speech: SpeechModel) -> None:
        super().__init__()
        self._speech, self._project = speech, speech.session.project
        self.table: Table[Entry] = Table(
            [
                Column("What", lambda entry: entry.what),
                Column("Where", lambda entry: entry.sentence or "the whole voice"),
            ],
            "Pick a candidate in the lattice, then press P to pin it, X to ban it or K to keep its word. "
            "All such choices are listed here.",
        )
        self.remove = button("Remove", self._remove)
        self.setLayout(
            column(self.table, row(button("Speak its sentence", self._speak), self.remove, STRETCH), margin=3)
        )
        self.table.chosen.connect(self._speak)
        speech.session.edited.connect(self.refresh_if_on_show)

    def refresh(self) -> None:
        self._speech.session.jobs.start(
            "Listing pins and bans", lambda progress: list(self._entries()), self.table.set_rows
        )

    def _entries(self) -> Iterator[Entry]:
        project = self._project
        for text, overrides in stored_overrides(project.history).items():
            for what, without in self._parts(overrides):
                yield Entry(what, text, partial(save_overrides, project.history, f"Remove: {what}", text, without))
        for phrase in sorted(stored_kept(project.history).texts):
            yield Entry(f"Keep “{phrase}”", "", partial(save_kept, project.history, phrase, None), phrase)
        for ban in voice_bans(project.utterances):
            yield Entry(f"Ban {ban.name}, {ban.utterance}", "", partial(set_voice_ban, project.utterances, ban, False))

    def _parts(self, overrides: Overrides) -> Iterator[tuple[str, Overrides]]:
        """Returns each override in words, with the overrides that are left if it is removed."""
        for pin in overrides.pins:
            yield (
                f"Pin {pin.name}, {pin.utterance}",
                replace(overrides, pins=tuple(each for each in overrides.pins if each != pin)),
            )
        for ban in overrides.bans:
            yield (
                f"Ban {ban.name}, {ban.utterance}",
                replace(overrides, bans=tuple(each for each in overrides.bans if each != ban)),
            )
        for word, value in overrides.pronunciations.items():
            others = {at: each for at, each in overrides.pronunciations.items() if at != word}
            yield (
                f"Say {format_pronunciation(value, self._project.language, self._project.phoneset)}",
                replace(overrides, pronunciations=others),
            )
        if overrides.shapes:
            yield (
                f"Prosody of {count_of(len(overrides.shapes), 'phone')}",
                replace(overrides, shapes={}),
            )

    def _speak(self) -> None:
        """A kept rendering is heard in the sentence that it was kept from."""
        entry = self.table.current
        text = entry.sentence if entry else ""
        if entry and entry.phrase in (renderings := stored_kept(self._project.history)).texts:
            kept = renderings.get(entry.phrase)
            text = kept.sentence if kept else entry.phrase
        if text:
            self._speech.say(Request(text, not self._project.language.reads_text))

    def _remove(self) -> None:
        if self.table.current:
            self.table.current.remove()
