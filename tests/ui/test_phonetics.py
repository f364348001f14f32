from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication, QImage

from tests.ui.driver import point
from workbench.ui.phonetics import model
from workbench.ui.theme import colours, tint


def on_a_vowel(user):
    user.keys("Ctrl+1")
    panel, editor = user.view.editor_panel, user.view.editor
    editor.open("agent-alreadyon")
    editor.view.show(0, 1.5)
    vowel = editor.saved.labels.phones.index("ey")
    user.click(panel.timeline, point(panel.timeline, panel.phones, editor.bounds_s[vowel : vowel + 2].mean()))
    return panel, editor


def pixels_of(panel, colour):
    rect = panel.timeline.frame_of(panel.spectrogram).rect
    image = panel.timeline.grab(rect).toImage().convertToFormat(QImage.Format.Format_RGB32)
    channels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, 2::-1].astype(int)
    return int((np.abs(channels - tint(colour).getRgb()[:3]).max(axis=1) < 25).sum())


def copied():
    headings, row = QGuiApplication.clipboard().text().splitlines()
    return dict(zip(headings.split("\t"), row.split("\t"), strict=True))


def test_contours_and_values_follow_the_keys_and_the_settings_are_remembered(user, open_window, project_folder):
    panel, editor = on_a_vowel(user)
    before = pixels_of(panel, colours().alarm), pixels_of(panel, colours().highlight)
    user.keys("Shift+F", "Shift+I", "Shift+L")
    user.settle()
    assert pixels_of(panel, colours().alarm) > before[0] + 1000
    assert pixels_of(panel, colours().highlight) > before[1] + 100

    middle = sum(editor.selection) // 2
    user.keys("Alt+.", "Alt+.", "Shift+Up", "Shift+Up", "Ctrl+Shift+C", "V")
    values = copied()
    assert editor.selection == (middle + 80, middle + 80)
    assert (values["phone"], values["cursor_hz"]) == ("ey", "100")
    assert 300 < int(values["f1_hz"]) < 700 and 2000 < int(values["f2_hz"]) < 3000
    assert 150 < int(values["f0_hz"]) < 400
    assert f"F2 {values['f2_hz']}" in user.status
    user.wait(lambda: f"F2 {values['f2_hz']}" in panel.values_bar.text.text(), 10)
    user.click(panel.slice, panel.slice.axes().rect.center())
    assert editor.cursor_hz == pytest.approx(4000, abs=50)

    user.menu("View/Measurements", "Formant settings")
    user.type("4000")
    user.keys("Return")
    assert panel.values_bar.values().formants_hz[1] != pytest.approx(int(values["f2_hz"]), abs=1)
    user.window.close()
    again = open_window(project_folder)
    again.window.resize(1280, 720)
    phonetics = again.view.editor_panel.phonetics
    assert (phonetics.displays, phonetics.settings.ceiling_hz) == ({"formants", "intensity", "slice"}, 4000)
    again.keys("Ctrl+2")
    assert again.window.height() == 720


def test_a_mislabelled_phone_is_the_first_outlier_and_leaves_the_plot_when_mended(user):
    panel, editor = on_a_vowel(user)
    user.keys("Shift+O")
    plot, labels = panel.instances.plot, editor.saved.labels
    count, wrong = len(plot.found.instances), labels.phones.index("jh")
    phones = (*labels.phones[:wrong], "ey", *labels.phones[wrong + 1 :])
    editor.commit("Mislabel", replace(editor.saved, labels=replace(labels, phones=phones)))
    user.settle()
    assert len(plot.found.instances) == count + 1
    user.keys("O")
    assert (editor.name, editor.selection) == ("agent-alreadyon", labels.span(wrong))

    user.keys("Ctrl+Z", "O")
    assert (len(plot.found.instances), plot.current) == (count, 0)
    xs, ys = plot.places()
    highest = int(ys.argmin())
    user.tap(plot, QPoint(round(xs[highest]), round(ys[highest])))
    assert (editor.name, *editor.selection) == plot.found.instances[highest].place
    user.keys("O", "O", "Alt+O")
    assert (editor.name, *editor.selection) == plot.found.instances[highest + 1].place
    assert panel.timeline.hasFocus()
    user.keys("Alt+Right", "Shift+O")
    assert panel.instances.phone == panel.instances.phone_at_cursor() != "ey"
    user.keys("Shift+O")
    assert not plot.isVisible()


def test_a_long_view_is_not_measured_and_a_short_one_only_nearby(user, monkeypatch):
    panel, editor = on_a_vowel(user)
    seconds, measure = [], model._contours_of
    monkeypatch.setattr(model, "_contours_of", lambda *given: seconds.append(given[1]) or measure(*given))
    editor.open("demo-instruct")
    editor.view.show(0, 30)
    user.keys("Shift+F")
    panel.timeline.repaint()
    user.settle()
    assert seconds == []
    for _ in range(2):
        editor.view.show(25.2, 26.5)
        panel.timeline.repaint()
        user.settle()
    assert seconds == [24, 25, 26, 27]
