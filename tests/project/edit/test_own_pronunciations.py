"""A recording's own pronunciations stay on their words when its transcript comes to be read as other words."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from workbench.project.edit.lexicon import set_word
from workbench.project.project import Project
from workbench.project.recordings.utterance import UtteranceText
from workbench.project.store.history import Kind
from workbench.speech.reading import Syllable, pronunciation_to_json

MOO = (Syllable(("m", "uw"), 1),)


@pytest.fixture
def project(tmp_path):
    files = shutil.copytree(Path(__file__).parents[2] / "released" / "1", tmp_path / "files")
    with Project(files / "project") as opened:
        opened.build()
        yield opened


def store_as_first_release(project, text, word):
    stored = {"text": text, "pronunciations": {word: pronunciation_to_json(MOO)}}
    project.history.commit("Pronounce", {(Kind.SCRIPT, "u3"): stored})


def mooed(project):
    return [word.text for word in project.utterance("u3").words if word.pronunciations == (MOO,)]


def notices(project):
    return [each.reason for each in project.suspects().get("u3", ()) if "pronunciation" in each.reason]


def test_one_of_the_first_release_follows_its_word(project):
    store_as_first_release(project, "JSON sue me, see ma.", 4)
    assert (mooed(project), notices(project)) == (["sue"], [])


def test_one_whose_word_is_unknown_is_reported(project):
    store_as_first_release(project, "Sue, 30s.", 0)
    (notice,) = notices(project)
    assert mooed(project) == ["sue"] and "check that they are on the right ones" in notice


def test_an_entry_in_the_lexicon_moves_one_and_displaces_another(project):
    project.save("Pronounce", replace(project.utterance("u3"), script=UtteranceText("XQZ sue me.", {1: MOO, 3: MOO})))
    assert (mooed(project), notices(project)) == (["q", "sue"], [])
    set_word(project, "XQZ", "s iy1")
    (notice,) = notices(project)
    assert mooed(project) == ["sue"] and "without “q”" in notice
    project.history.undo()
    assert (mooed(project), notices(project)) == (["q", "sue"], [])
