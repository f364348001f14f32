"""The two presets in hand, A and B. They and the text are remembered with the project. It knows no widget."""

from contextlib import suppress
from dataclasses import dataclass, replace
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


@dataclass(frozen=True)
class Choice:
    """A line in the list of presets."""

    title: str
    preset: Preset


class Slots(QObject):
    """Unsaved weights are put aside when another preset takes their slot, and stay among the `choices`."""

    changed = Signal()

    def __init__(self, speech: SpeechModel) -> None:
        super().__init__(speech)
        self.speech, self._project = speech, speech.session.project
        self.presets, self.active = [speech.preset, speech.preset], 0
        self._before_move: Preset | None = None
        self._put_aside: list[Preset] = []
        """Changed presets that lost their slot before they were saved, oldest first. Several may share a name."""
        self._timer = QTimer(self, singleShot=True, interval=1000)
        self._timer.timeout.connect(self.remember)
        speech.preset_changed.connect(self._follow_preset)
        speech.request_changed.connect(self._timer.start)
        speech.session.edited.connect(self._follow_edit)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*builtin_names(), *sorted(self._project.history.texts(Kind.PRESET))]))

    @property
    def is_own(self) -> bool:
        return self._project.history.has(Kind.PRESET, self.speech.preset.name)

    def saved(self, name: str) -> Preset | None:
        """A preset that the user saved before a built-in one took its name goes first."""
        if stored := self._project.history.get(Kind.PRESET, name):
            return parse_preset(stored, name)
        return builtin_preset(name) if name in builtin_names() else None

    def title(self, slot: int) -> str:
        preset = self.presets[slot]
        return preset.name + " (changed)" * (preset != self.saved(preset.name))

    def choices(self) -> list[Choice]:
        """Returns the latest version of each preset, each followed by its other unsaved versions, newest first."""
        present, choices = self.speech.preset, []
        for name in dict.fromkeys([*self.names, present.name, *(preset.name for preset in self._put_aside)]):
            saved = self.saved(name)
            unsaved = [each for each in reversed(self._put_aside) if each.name == name and each not in (saved, present)]
            if latest := present if name == present.name else unsaved.pop(0) if unsaved else saved:
                choices.append(Choice(name + " (changed)" * (latest != saved), latest))
            choices += [Choice(f"{name} (earlier changes {at})", preset) for at, preset in enumerate(unsaved, 1)]
        return choices

    def load(self, name: str) -> None:
        """Puts the latest version of a preset into the active slot, with any changes that were not saved."""
        latest = (choice.preset for choice in self.choices() if choice.preset.name == name)
        self.put(next(latest, builtin_preset("default")), self.active)

    def put(self, preset: Preset, slot: int) -> str:
        """Puts a preset into a slot. It returns a notice if that puts unsaved weights aside, and otherwise ""."""
        is_kept = preset != self.presets[slot] and self._keep(self.presets[slot])
        self._drop(preset)
        self.presets[slot] = preset
        if slot == self.active:
            self.speech.set_preset(preset)
        else:
            self.changed.emit()
        self.remember()
        return f"The unsaved weights that were in {NAMES[slot]} are kept in the list of presets." if is_kept else ""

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
        self.active, self._before_move = slot, None
        self.speech.swap_preset(self.presets[slot])

    def copy_to_other(self) -> None:
        if kept := self.put(self.speech.preset, 1 - self.active):
            self.speech.session.tell(kept)

    def save_as(self, name: str) -> None:
        if name != self.speech.preset.name and self._project.history.has(Kind.PRESET, name):
            raise WorkbenchError(f"there is already a preset named {name!r}")
        save_preset(self._project.history, self.speech.preset.named(name))
        self.speech.set_preset(self.speech.preset.named(name))
        self.remember()

    def adopt(self, preset: Preset, slot: int) -> str:
        """Saves a preset under a free name, puts it in a slot and turns to that. It returns what `put` does."""
        preset = preset.named(free_preset_name(self._project.history, preset.name))
        save_preset(self._project.history, preset)
        kept = self.put(preset, slot)
        self.activate(slot)
        return kept

    def delete(self) -> None:
        name = self.speech.preset.name
        deleted = self.saved(name)
        delete_preset(self._project.history, name)
        self.load("default")
        self._drop(deleted)
        self.changed.emit()
        self.remember()

    def restore(self) -> None:
        request = self._example()
        if stored := self._project.catalogue.setting(_STORED_KEY):
            self.active = stored["active"]
            self.presets = [self._restored(*each) or builtin_preset("default") for each in stored["presets"]]
            self._offer_new_default([name for name, _ in stored["presets"]])
            put_aside = [*stored.get("put_aside_earlier", []), *stored.get("put_aside", {}).items()]
            self._put_aside = [preset for each in put_aside if (preset := self._restored(*each))]
            has_learned_to_read = self._project.language.reads_text and stored.get("only_phones")
            if stored["text"] and not has_learned_to_read:
                request = Request(stored["text"], stored["is_phones"])
        self.speech.set_preset(self.presets[self.active])
        self.speech.say(request, play=False)

    def remember(self) -> None:
        self._timer.stop()
        request = self.speech.request
        latest = {preset.name: preset for preset in self._put_aside}
        earlier = [preset for preset in self._put_aside if preset is not latest[preset.name]]
        in_hand = {
            "presets": [(preset.name, format_preset(preset)) for preset in self.presets],
            "active": self.active,
            "put_aside": {name: format_preset(preset) for name, preset in latest.items()},
            "put_aside_earlier": [(preset.name, format_preset(preset)) for preset in earlier],
            "text": "" if request.like else request.text[:_LONGEST_REMEMBERED],
            "is_phones": request.is_phones,
            "only_phones": not self._project.language.reads_text,
        }
        self.speech.session.remember(**{_STORED_KEY: in_hand})

    def _restored(self, name: str, text: str) -> Preset | None:
        """Returns a remembered preset. One that is now known by another name never takes that of the user's own."""
        preset = _parsed(name, text)
        return preset.named(name) if preset and self._project.history.has(Kind.PRESET, preset.name) else preset

    def _offer_new_default(self, stored_names: list[str]) -> None:
        """Puts today's `default` into slot A if that held the untouched `default` of format 1, which reads as `plain`.

        If slot B held the same, it keeps it, so that the old sound is one click away.
        """
        plain = builtin_preset("plain")
        untouched = [
            name == "default" and preset == plain for name, preset in zip(stored_names, self.presets, strict=True)
        ]
        if untouched[0]:
            self.presets[0] = builtin_preset("default")
            self.active = 0 if untouched[1] else self.active
            self.speech.session.tell("The preset “default” now smooths its joins. Its earlier sound is called “plain”.")

    def _keep(self, preset: Preset) -> bool:
        """Puts a preset aside unless it is saved as it is, and returns whether it did."""
        self._drop(preset)
        if is_unsaved := preset != self.saved(preset.name):
            self._put_aside.append(preset)
        return is_unsaved

    def _drop(self, preset: Preset | None) -> None:
        self._put_aside = [each for each in self._put_aside if each != preset]

    def _note_change(self, name: str, before: Preset) -> None:
        if before != (after := self.speech.preset):
            travel = partial(self._put_back, self.active)
            self.speech.session.undo_order.add(
                Change(name, partial(travel, before, after), partial(travel, after, before))
            )
            self.remember()

    def _put_back(self, slot: int, preset: Preset, taken_back: Preset) -> None:
        """Undoes or redoes a change. Whatever else has come into the slot since then is put aside."""
        self._keep(self.presets[slot])
        self._drop(taken_back)
        self._drop(preset)
        self.active = slot
        self.speech.set_preset(preset)
        self.remember()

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


def _parsed(name: str, text: str) -> Preset | None:
    """Returns None for a preset that cannot be read, so that it does not take the others with it."""
    try:
        preset = parse_preset(text, name)
    except WorkbenchError:
        return None
    # A built-in preset that was renamed takes its new description too, or it would count as changed.
    return replace(preset, description=builtin_preset(preset.name).description) if preset.name != name else preset
