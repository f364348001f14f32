"""What a newcomer meets: a corpus with flaws, a corpus that moves, empty panels, and the dark theme."""

import shutil
import time

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QCheckBox, QProgressBar

from tests.ui.driver import point
from workbench.project.project import Project
from workbench.ui.theme import apply_theme
from workbench.ui.timeline.lane import Pointer


@pytest.fixture
def small_folder(small_project):
    small_project.close()
    return small_project.folder


def test_update_asks_where_a_moved_corpus_went(open_window, small_folder, small_corpus, tmp_path):
    moved = shutil.move(small_corpus, tmp_path / "elsewhere")
    user = open_window(small_folder)
    user.click(user.window.banners.corpus.buttons[0])
    assert user.dialog.windowTitle() == "Find the corpus"
    user.keys("Escape")
    assert user.view is not None
    user.menu("File", "Update from the corpus")
    user.choose_file(moved)
    assert user.view.session.project.corpus == moved
    assert not user.window.banners.corpus.isVisible()


def test_a_closed_project_is_offered_again(open_window, small_folder):
    user = open_window(small_folder)
    user.keys("Ctrl+W")
    assert user.view is None
    user.click(user.window.welcome.recent[0])
    assert user.view.session.project.folder == small_folder


def test_progress_shows_after_a_failed_open(open_window, tmp_path):
    (tmp_path / "project.sqlite").write_text("not a database")
    user = open_window(tmp_path)
    user.keys("Return")
    bar = user.window.statusBar().findChild(QProgressBar)
    assert bar.parent().parent().isVisible()


def test_a_recording_without_text_is_given_some_from_the_list(open_window, small_corpus, tmp_path):
    shutil.copy(small_corpus / "wav" / "take_03.wav", small_corpus / "wav" / "untold.wav")
    with Project.create(tmp_path / "project", small_corpus) as project:
        project.build()
        text = project.utterance("take_03").script.text
    user = open_window(tmp_path / "project")
    user.keys("Ctrl+1")
    table, panel = user.view.label.corpus.table, user.view.editor_panel
    assert not panel.transcribe.isVisible()
    row = [each.name for each in table.rows].index("untold")
    user.click_row(table, row)
    assert "press T" in table.model().index(row, 1).data()
    assert panel.transcribe.isVisible()
    user.keys("T")
    user.type(text)
    user.keys("Return")
    assert user.view.editor.saved.has_speech
    assert not panel.transcribe.isVisible()
    editor, aligned = user.view.editor, user.view.editor.saved.labels
    editor.select(*aligned.span(2))
    user.keys("M")
    assert len(editor.saved.labels) < len(aligned)
    user.keys("Ctrl+R")
    assert editor.saved.labels.phones[-8:] == aligned.phones[-8:]
    assert len(editor.saved.labels) >= len(aligned) - 1


def test_a_phones_only_project_opens_with_something_to_say(open_window, small_corpus, tmp_path):
    with Project.create(tmp_path / "project", small_corpus, "none") as project:
        project.build()
    speech = open_window(tmp_path / "project").view.speech
    assert speech.request.is_phones
    assert speech.passage.starts_s[-1] > 0.5


def test_a_phone_tells_its_score_and_a_wrong_one_scores_less(user):
    editor, panel = user.view.editor, user.view.editor_panel
    user.keys("Ctrl+1")
    vowel = editor.saved.labels.phones.index("ey")

    def score():
        place = QPointF(point(panel.timeline, panel.phones, editor.bounds_s[vowel : vowel + 2].mean()))
        pointer = Pointer(panel.timeline.frame_of(panel.phones), place, Qt.KeyboardModifier.NoModifier)
        panel.phones.hover(pointer)
        user.settle()
        return int(panel.phones.hover(pointer).tip.split("Aligner's score: ")[1].split()[0])

    right = score()
    editor.select(*editor.saved.labels.span(vowel))
    user.keys("R")
    user.type("sh")
    user.keys("Return")
    assert score() < right


def test_plots_appear_once_there_is_something_to_plot(user):
    panel = user.view.tune.comparison
    user.view.reveal("Test sentences")
    user.settle()
    assert not panel.plot.isVisible()
    user.click(panel.add)
    user.wait(lambda: panel.plot.canvas is not None, 30)
    assert panel.plot.item.items


def test_the_key_for_the_text_box_brings_back_its_closed_panel(user):
    user.view.docks["Speech"].close()
    user.keys("Ctrl+L")
    assert user.view.tune.speech_panel.text.hasFocus()


def test_an_unticked_box_can_be_seen_in_the_dark(qapp, qtbot):
    apply_theme(qapp, "dark")
    box = QCheckBox()
    qtbot.addWidget(box)
    image = box.grab().toImage()
    apply_theme(qapp, "light")
    across = [image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())]
    assert max(across) - min(across) > 100


def test_no_job_imports_the_corpus_readers_beside_the_one_that_loads_them(open_window, project_folder, monkeypatch):
    order = []
    monkeypatch.setattr(
        "workbench.ui.shell.project_view._import_the_rest", lambda _: (time.sleep(0.2), order.append("loaded"))
    )
    monkeypatch.setattr("workbench.ui.shell.window.headline", lambda project: order.append("used") or "")
    monkeypatch.setattr(Project, "corpus_news", lambda project: order.append("used") or "")
    open_window(project_folder)
    assert order == ["loaded", "used", "used"]
