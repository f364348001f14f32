from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.ui.driver import point
from workbench.project.store.overrides import stored_kept


def test_words_are_selected_kept_shown_heard_and_removed(user):
    tune, history, text = user.view.tune, user.view.session.project.history, "Seven small boats were waiting."
    panel, model = tune.lattice_panel, tune.lattice
    user.speak(text)
    small, were = (point(panel, panel.words, sum(model.words_span_s(0, range(at, at + 1))) / 2) for at in (1, 3))
    user.drag(panel, small, were)
    user.keys("Shift+Left")
    QTest.mouseClick(panel, Qt.MouseButton.RightButton, pos=small)
    QApplication.activePopupWidget().close()
    assert model.selected_words() == (0, range(1, 3))
    user.menu("Lattice", "Keep the words for the whole voice")
    user.speak("No small boats, please.")
    assert [phrase for phrase, _ in model.kept_spans_s()] == ["small boats"]
    assert model.word_run is None

    user.click(panel, point(panel, panel.words, sum(model.words_span_s(0, range(3, 4))) / 2))
    user.keys("K")
    assert set(stored_kept(history).texts) == {"small boats", "please"}
    user.keys("Shift+K")
    user.menu("View/Panels", "Pins and bans")
    user.click_row(tune.overrides.table, 0)
    tune.overrides.table.chosen.emit(tune.overrides.table.current)
    user.settle()
    assert user.view.speech.request.text == text
    user.click(tune.overrides.remove)
    assert (model.kept_spans_s(), stored_kept(history).texts) == ([], {})
