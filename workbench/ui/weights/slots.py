"""The two presets in hand, A and B. They and the text are remembered with the project. It knows no widget."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.engine.pipeline import Request
from workbench.engine.preset import Preset, all_settings, builtin_names, builtin_preset, format_preset, parse_preset
from workbench.engine.settings import Value
from workbench.errors import WorkbenchError
from workbench.project.edit.tuning_store import delete_preset, free_preset_name, save_preset
from workbench.project.store.history import Kind, Step
from workbench.ui.speech.model import SpeechModel
from workbench.ui.undoing import Change

NAMES = ("A", "B")
_LONGEST_REMEMBERED = 20_000
_EXAMPLE_PHONES = 14
_STORED_KEY = "desk"


class Slots(QObject):
    changed = Signal()

    def __init__(self, speech: SpeechModel) -> None:
        super().__init__(speech)
        self.speech, self._project = speech, speech.session.project
        self.presets, self.active = [speech.preset, speech.preset], 0
        self._before_move: Preset | None = None
        self._put_aside: dict[str, Preset] = {}
        """Changed presets that were left for another before they were saved."""
        self._timer = QTimer(self, singleShot=True, interval=1000)
        self._timer.timeout.connect(self.remember)
        speech.preset_changed.connect(self._follow_preset)
        speech.request_changed.connect(self._timer.start)
        speech.session.edited.connect(self._follow_edit)

    @property
    def names(self) -> list[str]:
        return [*builtin_names(), *sorted(self._project.history.texts(Kind.PRESET))]

    @property
    def is_own(self) -> bool:
        return self._project.history.has(Kind.PRESET, self.speech.preset.name)

    def saved(self, name: str) -> Preset | None:
        if name in builtin_names():
            return builtin_preset(name)
        stored = self._project.history.get(Kind.PRESET, name)
        return parse_preset(stored, name) if stored else None

    def title(self, slot: int) -> str:
        preset = self.presets[slot]
        return preset.name + " (changed)" * (preset != self.saved(preset.name))

    def is_put_aside(self, name: str) -> bool:
        return name in self._put_aside

    def load(self, name: str) -> None:
        """Changes to the present preset are kept for when it is loaded again."""
        self._keep_changes()
        saved = self.saved(name) or builtin_preset("default")
        self.speech.set_preset(self._put_aside.pop(name, saved))

    def change(self, key: str, value: Value, is_final: bool) -> None:
        """A slider's whole move is one change to undo."""
        before = self._before_move or self.speech.preset
        self.speech.set_preset(self.speech.preset.changed({key: value}), is_final)
        self._before_move = None if is_final else before
        if is_final:
            self._note_change(f"Change {all_settings()[key].title}", before)

    def reset(self) -> None:
        before = self.speech.preset
        self.speech.set_preset(self.saved(before.name) or builtin_preset("default"))
        self._note_change(f"Reset {before.name}", before)

    def activate(self, slot: int) -> None:
        self.active = slot
        self.speech.swap_preset(self.presets[slot])

    def copy_to_other(self) -> None:
        self.presets[1 - self.active] = self.speech.preset
        self._follow_preset()

    def save_as(self, name: str) -> None:
        if name != self.speech.preset.name and self._project.history.has(Kind.PRESET, name):
            raise WorkbenchError(f"there is already a preset named {name!r}")
        save_preset(self._project.history, self.speech.preset.named(name))
        self.speech.set_preset(self.speech.preset.named(name))

    def adopt(self, preset: Preset, slot: int) -> None:
        """Save it under a free name, and put it in a slot."""
        self.presets[slot] = preset.named(free_preset_name(self._project.history, preset.name))
        save_preset(self._project.history, self.presets[slot])
        self.activate(slot)

    def delete(self) -> None:
        delete_preset(self._project.history, self.speech.preset.name)
        self.load("default")

    def restore(self) -> None:
        request = self._example()
        if stored := self._project.catalogue.setting(_STORED_KEY):
            with suppress(WorkbenchError):
                self.presets, self.active = (
                    [parse_preset(text, name) for name, text in stored["presets"]],
                    stored["active"],
                )
                self._put_aside = {name: parse_preset(text, name) for name, text in stored.get("put_aside", {}).items()}
            request = Request(stored["text"], stored["is_phones"]) if stored["text"] else request
        self.speech.set_preset(self.presets[self.active])
        self.speech.say(request, play=False)

    def remember(self) -> None:
        self._timer.stop()
        request = self.speech.request
        in_hand = {
            "presets": [(preset.name, format_preset(preset)) for preset in self.presets],
            "active": self.active,
            "put_aside": {name: format_preset(preset) for name, preset in self._put_aside.items()},
            "text": "" if request.like else request.text[:_LONGEST_REMEMBERED],
            "is_phones": request.is_phones,
        }
        self.speech.session.remember(**{_STORED_KEY: in_hand})

    def _keep_changes(self) -> None:
        present = self.speech.preset
        if self.saved(present.name) not in (None, present):
            self._put_aside[present.name] = present

    def _note_change(self, name: str, before: Preset) -> None:
        if before != self.speech.preset:
            undo, redo = (partial(self._put_back, self.active, preset) for preset in (before, self.speech.preset))
            self.speech.session.undo_order.add(Change(name, undo, redo))

    def _put_back(self, slot: int, preset: Preset) -> None:
        if slot == self.active:
            self._keep_changes()
        self._put_aside.pop(preset.name, None)
        self.active = slot
        self.speech.set_preset(preset)

    def _example(self) -> Request:
        """Returns the language's greeting, or else the first phones of two recordings, which gives a join to see."""
        project = self._project
        if project.language.greeting:
            return Request(project.language.greeting)
        phones: list[str] = []
        with suppress(WorkbenchError):
            for name in project.utterances.names()[:2]:
                phones += project.utterance(name).labels.phones[bool(phones) : _EXAMPLE_PHONES]
        return Request(" ".join(phones), is_phones=True)

    def _follow_preset(self) -> None:
        self.presets[self.active] = self.speech.preset
        self._timer.start()
        self.changed.emit()

    def _follow_edit(self, step: Step) -> None:
        if step.touched(Kind.PRESET):
            self.changed.emit()
