import shutil

import numpy as np
import pytest

from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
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
    user.click(user.window.banners.text.buttons[0])
    assert user.dialog.windowTitle() == "Speak text"
    user.keys("Return")
    assert user.view.session.project.language.code == "labels" and not user.window.banners.text.isVisible()
    assert user.speak("Please enter the number.").samples.any()


def test_only_text_that_is_mostly_right_to_left_is_shown_so():
    assert in_own_direction("שלום?") == "\u2067שלום?\u2069"
    assert in_own_direction("ש may belong earlier") == "ש may belong earlier"


def test_recordings_are_shown_with_their_text_and_played_by_keyboard(open_window, small_corpus):
    user = open_window(small_corpus)
    preview = user.dialog.recordings
    assert "Festvox" in preview.summary.text() and "30 with text" in preview.summary.text()
    for _ in range(6):
        if not preview.table.hasFocus():
            user.keys("Tab")
    user.keys("Down", "Space")
    user.wait(lambda: user.played and preview.play.text() == "Play")
    assert preview.table.current.name == "take_01"
    assert np.array_equal(user.played[-1][0], read_audio(small_corpus / "wav" / "take_01.wav").samples)


def test_a_recording_that_cannot_be_read_is_named(open_window, small_corpus):
    (small_corpus / "wav" / "take_00.wav").write_bytes(b"RIFF")
    user = open_window(small_corpus)
    user.click(user.dialog.recordings.play)
    user.settle()
    assert "take_00.wav" in user.dialog.recordings.summary.text() and not user.played


def test_another_file_can_give_the_text_and_a_wrong_one_is_refused(open_window, small_corpus, tmp_path):
    (tmp_path / "wrong.txt").write_text("Nothing here names a recording.\n")
    prompts = (small_corpus / "etc" / "txt.done.data").read_text()
    (tmp_path / "right.txt").write_text(prompts.upper())
    user = open_window(small_corpus)
    form = user.dialog
    user.click(form.reading.browse)
    user.choose_file(tmp_path / "wrong.txt")
    user.click(form.place)
    user.keys("Return")
    assert "wrong.txt" in form.problem.text() and not form.recordings.table.rows
    user.click(form.reading.browse)
    user.choose_file(tmp_path / "right.txt")
    assert form.recordings.table.rows[0].text.isupper()
    user.click(form.place)
    user.keys("Return")
    assert user.view.session.project.utterance("take_00").script.text.isupper()


def test_the_corpus_is_exported_from_the_file_menu(open_window, small_project):
    small_project.close()
    user = open_window(small_project.folder)
    user.menu("File", "Export the corpus…")
    user.keys("Return")
    assert len((small_project.folder / "exported-corpus" / "metadata.csv").read_text().splitlines()) == 30
    user.menu("File", "Export the corpus…")
    user.keys("Return")
    assert "name a new folder" in user.dialog.problem.text()


def test_another_column_is_chosen_by_keyboard(open_window, unlabelled):
    shutil.rmtree(unlabelled / "etc")
    rows = "".join(f"take_{number:02d},Say number {number} now.,Sag jetzt Nummer {number}.\n" for number in range(30))
    (unlabelled / "script.csv").write_text(f"id,text,german\n{rows}")
    user = open_window(unlabelled)
    form = user.dialog
    assert form.recordings.table.rows[0].text == "Say number 0 now." and not form.reading.lists["speaker"].isVisible()
    user.keys("Tab", "Tab", "Tab", "Tab")
    user.type("g")
    user.settle()
    assert form.recordings.table.rows[0].text == "Sag jetzt Nummer 0."


def test_a_stretch_of_a_long_recording_is_played_alone(open_window, small_corpus, tmp_path):
    takes = [read_audio(small_corpus / "wav" / f"take_0{number}.wav").samples for number in range(2)]
    write_wav(tmp_path / "talk" / "talk.wav", np.concatenate(takes), 16000)
    middle_s, end_s = np.cumsum([len(take) for take in takes]) / 16000
    (tmp_path / "talk" / "talk.txt").write_text(
        f"0.0\t{middle_s}\tPlease hold on.\n{middle_s}\t{end_s}\tThank you all.\n"
    )
    user = open_window(tmp_path / "talk")
    preview = user.dialog.recordings
    user.click_row(preview.table, 1)
    user.click(preview.play)
    user.wait(lambda: user.played)
    assert len(user.played[-1][0]) == pytest.approx(len(takes[1]), rel=0.15)
