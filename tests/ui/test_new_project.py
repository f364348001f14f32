import shutil

import pytest

from workbench.project.project import Project
from workbench.text.espeak.library import is_installed
from workbench.ui.widgets import in_own_direction

RUSSIAN = "Сегодня утром мы ходили на рынок, чтобы купить свежих яблок."


@pytest.fixture
def unlabelled(small_corpus):
    shutil.rmtree(small_corpus / "lab")
    return small_corpus


def search(user, text):
    user.click(user.dialog.language.search)
    user.keys("Ctrl+A")
    user.type(text)
    user.settle()
    return user.dialog.language


@pytest.mark.skipif(not is_installed(), reason="the extra espeak is not installed")
def test_the_encoding_is_asked_for_and_then_the_language_is_guessed(open_window, unlabelled):
    lines = "".join(f'( take_{number:02d} "{RUSSIAN}" )\n' for number in range(30))
    (unlabelled / "etc" / "txt.done.data").write_bytes(lines.encode("koi8-r"))
    user = open_window(unlabelled)
    form = user.dialog
    user.keys("Return")
    assert "encoding" in form.problem.text()
    form.encoding.setFocus()
    user.type("Russian")
    user.settle()
    assert (form.excerpt.text(), form.language.languages.current.code) == (RUSSIAN, "ru")
    assert "рынок" in dict(form.language.sample.rows)


def test_letters_with_digraphs_are_sampled_and_built(open_window, unlabelled):
    user = open_window(unlabelled)
    assert user.dialog.language.languages.current.code == "en"
    chooser = search(user, "letters")
    user.click(chooser.digraphs)
    user.type("th")
    user.settle()
    assert dict(chooser.sample.rows)["this"].startswith("th i")
    user.keys("Return")
    assert user.view.session.project.language.digraphs == ("th",)


def test_a_dictionary_is_sampled_and_a_missing_one_keeps_the_dialog_open(open_window, unlabelled, tmp_path):
    user = open_window(unlabelled)
    chooser = search(user, "dictionary")
    user.click(chooser.dictionary)
    user.type(str(tmp_path / "own.dict"))
    user.keys("Tab", "Return")
    assert "own.dict" in user.dialog.problem.text()
    (tmp_path / "own.dict").write_text("this\td i s\nplease\tp l i z\nnumber\tn a m b a\nconference\tk o n f r e n s\n")
    user.click(chooser.dictionary)
    user.keys("End", "Space", "Tab")
    assert dict(chooser.sample.rows)["please"].startswith("p l i")


def test_a_project_of_phones_takes_the_step_to_text(open_window, small_corpus, tmp_path):
    Project.create(tmp_path / "phones", small_corpus, "none").close()
    user = open_window(tmp_path / "phones")
    user.click(user.window.text_banner.buttons[0])
    assert user.dialog.windowTitle() == "Speak text"
    user.keys("Return")
    assert user.view.session.project.language.code == "labels" and not user.window.text_banner.isVisible()
    assert user.speak("Please enter the number.").samples.any()


def test_only_text_that_is_mostly_right_to_left_is_shown_so():
    assert in_own_direction("שלום?") == "\u2067שלום?\u2069"
    assert in_own_direction("ש may belong earlier") == "ש may belong earlier"
