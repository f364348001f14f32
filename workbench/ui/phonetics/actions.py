"""The menus and keys for measuring the sound in the editor."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QGuiApplication
from PySide6.QtWidgets import QSpinBox, QWidget

from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.phonetics.formants import CEILINGS_HZ, COUNTS, FormantSettings
from workbench.ui.actions import Action
from workbench.ui.dialogs import Form
from workbench.ui.editor.panel import EditorPanel
from workbench.ui.phonetics.model import Display
from workbench.ui.phonetics.values import HEADINGS
from workbench.ui.phonetics.values_bar import DISPLAYS

_CURSOR_STEP_HZ = 50


def phonetics_actions(panel: EditorPanel, lists: Sequence[QWidget]) -> list[Action]:
    """Keys that a list needs for itself work only in the editor. The others also work in `lists`."""
    editor, phonetics = panel.model, panel.phonetics
    inside = [panel.timeline]

    def action(menu: str, text: str, run: partial[None], keys: str = "", in_lists: bool = False) -> Action:
        return Action(menu, text, run, keys, lambda: editor.is_open, within=[*inside, *(lists if in_lists else ())])

    def switch(display: Display) -> Action:
        _, name, key = DISPLAYS[display]
        toggle, within = partial(phonetics.toggle, display), [*inside, *lists]
        return Action(
            "View/Measurements", name, toggle, key, checked=lambda: display in phonetics.displays, within=within
        )

    return [
        *(switch(display) for display in DISPLAYS if display != "instances"),
        action("View/Measurements", "Formant settings…", partial(_ask_settings, panel)),
        action("View/Instances", "Plot the selected phone, or close the plot", partial(_plot, panel), "Shift+O", True),
        action("View/Instances", "Plot another phone…", partial(_choose_phone, panel)),
        action("View/Instances", "Next outlier", partial(_step_outliers, panel, 1), "O", True),
        action("View/Instances", "Previous outlier", partial(_step_outliers, panel, -1), "Alt+O", True),
        action("View/Cursor", "Tell the values", partial(_tell, panel), "V", True),
        action("View/Cursor", "Copy the values", partial(_copy_values, panel, False), "Ctrl+C"),
        action("View/Cursor", "Copy the values with headings", partial(_copy_values, panel, True), "Ctrl+Shift+C"),
        action("View/Cursor", "Copy the spectral slice", partial(_copy_slice, panel)),
        action("View/Cursor", "5 ms earlier", partial(_move_in_time, panel, -1), "Alt+,"),
        action("View/Cursor", "5 ms later", partial(_move_in_time, panel, 1), "Alt+."),
        action("View/Cursor", "50 Hz higher", partial(_move_in_frequency, panel, 1), "Shift+Up"),
        action("View/Cursor", "50 Hz lower", partial(_move_in_frequency, panel, -1), "Shift+Down"),
    ]


def _ask_settings(panel: EditorPanel) -> None:
    phonetics, rate = panel.phonetics, panel.model.rate
    ceiling, count = QSpinBox(suffix=" Hz", singleStep=250), QSpinBox()
    for box, limits, value, name in (
        (ceiling, CEILINGS_HZ, phonetics.settings.ceiling_hz, "Formant ceiling"),
        (count, COUNTS, phonetics.settings.count, "Formants below the ceiling"),
    ):
        box.setRange(*limits)
        box.setValue(value)
        box.setAccessibleName(name)
    ceiling.selectAll()

    def accept() -> None:
        phonetics.set_settings(FormantSettings(ceiling.value(), count.value()))
        phonetics.show("formants", True)

    intro = (
        f"This speaker's pitch suggests a ceiling of {phonetics.suggested.ceiling_hz} Hz. "
        "Lower the ceiling if two formants are drawn as one, and raise it if dots appear between the dark bands. "
        f"These recordings end at {rate // 2} Hz; above that, the formants that would not fit are left out."
    )
    form = Form(panel, "Formant settings", "Apply", accept, intro)
    form.ask((ceiling.accessibleName(), ceiling), (count.accessibleName(), count))


def _plot(panel: EditorPanel) -> None:
    phone = panel.instances.phone_at_cursor()
    if "instances" in panel.phonetics.displays and phone != panel.instances.phone:
        panel.instances.show_phone(phone)
    else:
        panel.phonetics.toggle("instances")


def _choose_phone(panel: EditorPanel) -> None:
    panel.phonetics.show("instances", True)
    panel.instances.choice.showPopup()


def _step_outliers(panel: EditorPanel, by: int) -> None:
    if "instances" in panel.phonetics.displays and panel.instances.phone:
        panel.instances.plot.step(by)
    else:
        panel.phonetics.show("instances", True)
        panel.instances.show_phone_at_cursor()


def _tell(panel: EditorPanel) -> None:
    values = panel.values_bar.values()
    until = f" to {values.end_s:.3f}" if panel.model.has_stretch else ""
    message = f"/{values.phone}/ at {values.start_s:.3f}{until} s: {values.line()}"
    panel.model.session.tell(message)
    QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(panel.timeline, message))


def _copy_values(panel: EditorPanel, with_headings: bool) -> None:
    row = panel.values_bar.values().row()
    QGuiApplication.clipboard().setText(f"{HEADINGS}\n{row}\n" if with_headings else f"{row}\n")
    panel.model.session.tell("Copied the values, as a row for a spreadsheet")


def _copy_slice(panel: EditorPanel) -> None:
    QGuiApplication.clipboard().setText(panel.slice.as_table())
    panel.model.session.tell("Copied the spectral slice, as columns for a spreadsheet")


def _move_in_time(panel: EditorPanel, direction: int) -> None:
    """A selection first shrinks to its middle, which is where a vowel is measured."""
    editor = panel.model
    editor.go(sum(editor.selection) // 2 + (0 if editor.has_stretch else direction * (editor.rate // FRAMES_PER_S)))


def _move_in_frequency(panel: EditorPanel, direction: int) -> None:
    editor = panel.model
    steps = round(editor.cursor_hz / _CURSOR_STEP_HZ) if math.isfinite(editor.cursor_hz) else 0
    editor.point_at((steps + direction) * _CURSOR_STEP_HZ)
