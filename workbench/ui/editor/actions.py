"""The editor's menus and keys. Praat's keys are kept wherever they do not clash."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.ui.actions import Action, choices, switch
from workbench.ui.annotations.actions import note_actions, stress_actions
from workbench.ui.editor import forms, navigation
from workbench.ui.editor import label_commands as labels
from workbench.ui.editor import mark_commands as marks
from workbench.ui.editor.hearing import SPEEDS, Hearing
from workbench.ui.editor.model import EditorModel, Snap, Tier
from workbench.ui.editor.panel import EditorPanel
from workbench.ui.phonetics.actions import phonetics_actions
from workbench.ui.timeline.pictures import NARROW_BAND_S, WIDE_BAND_S

_KEYS_OF_LISTS = ("Up", "Down", "Home", "End", "Return", "Del")


def editor_actions(
    panel: EditorPanel, hearing: Hearing, lists: Sequence[QWidget], in_sight: Callable[[Action], Action]
) -> list[Action]:
    """All keys but a list's own also work in `lists`, where an utterance has just been picked.

    `in_sight` makes an action refuse to run while the editor cannot be seen.
    """
    model = panel.model
    panel.phones.on_double_click = lambda: _relabel(panel)
    panel.words.on_double_click = lambda: forms.ask_pronunciation(model, panel)

    panel.instances.plot.picked.connect(lambda _: hearing.play_around() if model.is_open else None)

    def placed(action: Action) -> Action:
        within = [panel.timeline, *(() if action.keys.split(" ")[0] in _KEYS_OF_LISTS else lists)]
        return replace(action, within=within, enabled=lambda: model.is_open)

    editing = [*_wording(panel), *_selecting(model), *_labelling(panel), *_marking(panel)]
    return [
        *map(placed, map(in_sight, editing)),
        *map(placed, _playing(hearing)),
        *map(placed, _viewing(model)),
        *phonetics_actions(panel, lists),
    ]


def _relabel(panel: EditorPanel) -> None:
    model = panel.model
    model.select(*model.saved.labels.span(model.phone), tier=Tier.PHONES)
    panel.ask_phone(model.saved.labels.phones[model.phone], partial(labels.relabel, model))


def _by_tier(model: EditorModel, for_labels: Callable[[], None], for_marks: Callable[[], None]) -> Callable[[], None]:
    return lambda: for_marks() if model.tier == Tier.MARKS else for_labels()


def _selecting(model: EditorModel) -> list[Action]:
    def nudge(steps: int) -> Callable[[], None]:
        """A step is 1 ms for a boundary, and a sample for a pitch mark."""
        return _by_tier(
            model, lambda: labels.nudge(model, steps * model.rate // 1000), partial(marks.nudge, model, steps)
        )

    add = _by_tier(model, partial(labels.add_boundary, model), partial(marks.add_mark, model))
    delete = _by_tier(model, partial(labels.delete, model), partial(marks.delete_marks, model))
    step, interval, tier = (
        partial(move, model) for move in (navigation.step, navigation.next_interval, navigation.next_tier)
    )
    return [
        Action("Edit", "Add a boundary or pitch mark", add, "Return Enter", starts_group=True),
        Action("Edit", "Delete what is selected", delete, "Del Backspace Alt+Backspace"),
        Action("Edit/Nudge", "Nudge left", nudge(-1), "Ctrl+Left"),
        Action("Edit/Nudge", "Nudge right", nudge(1), "Ctrl+Right"),
        Action("Edit/Nudge", "Nudge left by five", nudge(-5), "Ctrl+Shift+Left"),
        Action("Edit/Nudge", "Nudge right by five", nudge(5), "Ctrl+Shift+Right"),
        Action("Edit/Select", "Step left", partial(step, -1), "Left"),
        Action("Edit/Select", "Step right", partial(step, 1), "Right"),
        Action("Edit/Select", "Select the previous interval", partial(interval, -1), "Alt+Left"),
        Action("Edit/Select", "Select the next interval", partial(interval, 1), "Alt+Right"),
        Action("Edit/Select", "Extend the selection left", partial(interval, -1, True), "Shift+Left Alt+Shift+Left"),
        Action("Edit/Select", "Extend the selection right", partial(interval, 1, True), "Shift+Right Alt+Shift+Right"),
        Action("Edit/Select", "Go to the tier above", partial(tier, -1), "Up Alt+Up"),
        Action("Edit/Select", "Go to the tier below", partial(tier, 1), "Down Alt+Down"),
        Action("Edit/Select", "Go to the start", lambda: model.go(0), "Home"),
        Action("Edit/Select", "Go to the end", lambda: model.go(model.saved.sample_count), "End"),
    ]


def _wording(panel: EditorPanel) -> list[Action]:
    return [
        Action("Labels", "Edit the transcript…", partial(forms.ask_transcript, panel.model, panel), "T"),
        Action("Labels", "Edit the word's pronunciation…", partial(forms.ask_pronunciation, panel.model, panel), "W"),
        *stress_actions(panel.model),
        *note_actions(panel.notes, panel),
    ]


def _labelling(panel: EditorPanel) -> list[Action]:
    model = panel.model
    return [
        Action("Labels", "Relabel…", partial(_relabel, panel), "R F2", starts_group=True),
        Action("Labels", "Insert a phone…", lambda: panel.ask_phone("", partial(labels.insert, model)), "I Ins"),
        Action("Labels", "Split in two", partial(labels.split, model), "S"),
        Action("Labels", "Merge", partial(labels.merge, model), "M"),
        Action("Labels", "Snap to a pitch mark", partial(labels.snap, model, Snap.MARKS), "P", starts_group=True),
        Action("Labels", "Snap to a zero crossing", partial(labels.snap, model, Snap.ZEROS), "Z Ctrl+0"),
        *choices("Labels/Snap drags to", {snap.value: snap for snap in Snap}, model, "snap"),
        Action(
            "Labels",
            "Realign the selected words",
            lambda: labels.realign(model, model.stretch),
            "Ctrl+D",
            starts_group=True,
        ),
        Action("Labels", "Realign all uncorrected words", partial(labels.realign, model, None), "Ctrl+Shift+D"),
        Action("Labels", "Revert to the automatic label", partial(labels.revert, model), "Ctrl+R", starts_group=True),
        Action("Labels", "Revert the whole utterance", partial(labels.revert, model, True)),
        switch("Labels", "Show automatic labels", model, "shows_automatic", then=model.changed.emit),
    ]


def _marking(panel: EditorPanel) -> list[Action]:
    model = panel.model
    return [
        Action("Marks", "Add a pitch mark", partial(marks.add_mark, model), "Ctrl+P"),
        Action("Marks", "Delete the selected marks", partial(marks.delete_marks, model), "Ctrl+Shift+P"),
        Action("Marks", "Mark as unvoiced", partial(marks.unvoice, model), "U"),
        Action("Marks", "Snap to peaks", partial(marks.snap_to_peaks, model), "K"),
        Action("Marks", "Detect again…", partial(forms.ask_detection, model, panel), "D"),
        Action("Marks", "Revert to the automatic marks", partial(marks.revert, model)),
    ]


def _viewing(model: EditorModel) -> list[Action]:
    def is_narrow() -> bool:
        return model.style.window_s == NARROW_BAND_S

    def switch_band() -> None:
        model.set_style(window_s=WIDE_BAND_S if is_narrow() else NARROW_BAND_S)

    def contrast(by_db: float) -> None:
        model.set_style(range_db=model.style.range_db - by_db)
        model.session.tell(f"The spectrogram shows {model.style.range_db:.0f} dB")

    def top(hz: float) -> Action:
        text = f"Up to {hz / 1000:g} kHz"
        return Action(
            "View/Spectrogram", text, lambda: model.set_style(top_hz=hz), checked=lambda: model.style.top_hz == hz
        )

    return [
        Action("View/Spectrogram", "Narrow band", switch_band, "B", checked=is_narrow, starts_group=True),
        Action("View/Spectrogram", "More contrast", partial(contrast, 5), "]"),
        Action("View/Spectrogram", "Less contrast", partial(contrast, -5), "["),
        *map(top, (2000, 5000, 8000, 24000)),
    ]


def _playing(hearing: Hearing) -> list[Action]:
    return [
        Action("Play", "Play the selection, or stop", hearing.play_or_stop, "Space Tab"),
        Action("Play", "Play the phone", hearing.play_phone, "H"),
        Action("Play", "Play around the selection", hearing.play_around, "C"),
        Action("Play", "Play the view", hearing.play_view, "Shift+Space Shift+Tab"),
        Action("Play", "Play the whole recording", hearing.play_file, "F"),
        Action("Play", "Play the pitch marks as pulses", hearing.play_pulses, "G"),
        Action("Play", "Play a PSOLA resynthesis", hearing.play_resynthesis, "Shift+G"),
        switch("Play", "Loop", hearing, "loops", "L"),
        *choices("Play/Speed", {f"{speed:.0%}": speed for speed in SPEEDS}, hearing, "speed", "1 2 3 4"),
    ]
