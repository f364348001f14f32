"""Questions about the listener, the completion code and MUSHRA's loop, in the window. All answers are simulated."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from tests.audio.fakes import FakePlayer
from tests.ui.test_listening import SENTENCES, visible_words
from workbench.listening.loop import Region, loop_turn
from workbench.listening.model import Kind, Question, ReplyKind
from workbench.listening.questions import USUAL_QUESTIONS
from workbench.listening.store import ListeningStore


@pytest.fixture
def user(open_window, project_folder):
    return open_window(project_folder, FakePlayer(speed=30))


def design(user):
    user.keys("Ctrl+T")
    form = user.dialog
    form.kind.setCurrentIndex(form.kind.findData(Kind.MUSHRA.value))
    form.sentence_box.text.setPlainText(SENTENCES[2])
    form.practice.setValue(0)
    user.click(form.ask)
    editor = user.dialog
    user.keys("Space", *["Tab"] * len(USUAL_QUESTIONS), "Space")
    user.type("Years in <b>town</b>?")
    user.keys("Tab", "Down", "Tab", "Tab", "Space")
    user.type("Where are you?")
    user.keys("Tab", "Down", "Down", "Tab")
    user.type("=Home")
    user.keys("Return")
    assert "needs 2 to 20 different choices" in editor.problem.text()
    user.type(" | Work")
    user.click(editor.generate)
    code = editor.code.text()
    user.keys("Return")
    user.click(form.make)
    return user.view.listen.tests.test, code


def use_the_loop(user, page, sitting):
    def is_looping(cue, region):
        turn = loop_turn(sitting.samples(cue), sitting.test.rate, region)
        return np.array_equal(user.played[-1][0], turn) and player.playing

    bar, player = page.loop.bar, user.view.session.playback.player
    user.drag(bar, QPoint(round(0.7 * bar.width()), 9), QPoint(round(0.3 * bar.width()), 9))
    user.keys("2")
    assert is_looping(2, Region(30, 70))
    user.keys("K", "N", "N", "R")
    assert is_looping(0, Region(32, 66))
    assert not any(system.name in visible_words(user.window) for system in sitting.test.design.systems)
    user.keys("Space")
    assert not player.playing
    user.keys("L", "1")
    assert np.array_equal(user.played[-1][0], sitting.samples(1))
    user.keys("L")
    assert is_looping(1, Region(32, 66))


def test_questions_loop_and_code_from_design_to_results(user, tmp_path):
    test, code = design(user)
    own = (
        Question("Years in <b>town</b>?", ReplyKind.NUMBER),
        Question("Where are you?", ReplyKind.CHOICE, ("=Home", "Work")),
    )
    assert test.design.questions == (USUAL_QUESTIONS["age"], *own)
    user.keys("Ctrl+3", "Ctrl+Shift+T", "Return")
    user.type("Simulated")
    user.keys("Return", "Tab")
    taking, store = user.window.taking, ListeningStore(user.view.session.project)
    user.type("2,5x")
    user.keys("Return")
    assert "takes a number" in taking.page.problem.text()
    user.keys("Backspace", "Tab", "Down", "Return")
    assert store.listeners(test)[0].replies == ("", "2.5", "=Home")
    user.keys("Return", "Return")
    sitting = taking.sitting
    assert taking.page.loop.isEnabled() == (not sitting.unheard)
    user.wait(lambda: not sitting.unheard, 20)
    use_the_loop(user, taking.page, sitting)
    assert code.lower() not in visible_words(user.window)
    user.keys(*["Home", "Right"] * len(sitting.trial.systems), "Return")
    assert code.lower() in visible_words(user.window)
    assert not user.view.session.playback.player.playing
    user.keys("Esc")
    results = user.view.listen.results
    user.wait(lambda: results.replies.table is not None and results.replies.table.rows)
    assert results.replies.table.rows[1].replies == ("", "2.5", "=Home")
    user.click(results.export_replies)
    user.choose_file(tmp_path / "replies.csv")
    assert (tmp_path / "replies.csv").read_text("utf-8-sig").splitlines()[1].endswith(",,2.5,'=Home")
