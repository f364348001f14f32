import shutil
from dataclasses import replace

import numpy as np
import pytest

from workbench.api import load_voice
from workbench.cli.main import main
from workbench.engine.pipeline import Request, make_plan
from workbench.engine.preset import builtin_preset
from workbench.errors import FileError
from workbench.project.language_change import change_language
from workbench.project.project import Project
from workbench.speech.segmentation import Segmentation
from workbench.text.english.cache import cmudict_path
from workbench.text.languages.dictionary import FROM_LABELS, dictionary_language


def run(*arguments):
    return main([str(argument) for argument in arguments])


def test_a_project_of_labels_learns_to_read_and_keeps_what_was_made(small_corpus, tmp_path):
    with Project.create(tmp_path / "project", small_corpus, "none") as project:
        project.database.query("PRAGMA user_version = 1")
        project.build()
        utterance = project.utterance("take_00")
        bounds = utterance.labels.bounds
        moved = Segmentation((0, bounds[1] + 16, *bounds[2:]), utterance.labels.phones)
        project.save("Move", replace(utterance, labels=moved))

        (tmp_path / "other.dict").write_text("да\tд а\n", encoding="utf-8")
        with pytest.raises(FileError, match="not those of the corpus's labels"):
            change_language(project, dictionary_language(tmp_path / "other.dict"))
        assert project.language.code == "none"

        change_language(project, FROM_LABELS)
        voice, preset = project.build(), builtin_preset("default")
        assert project.utterance("take_00").labels == moved
        assert project.utterance("take_00").match.mismatch < 0.1
        assert project.database.query("PRAGMA user_version") == [(2,)]
        as_text, as_phones = (make_plan(voice, Request("p l iy z", is_phones), preset) for is_phones in (False, True))
        assert as_text.transcription == as_phones.transcription
    assert run("backup", tmp_path / "project", tmp_path / "copy") == 0
    assert len(load_voice(tmp_path / "copy").say("Please enter.").samples) > 5000


def test_a_dictionary_labels_a_corpus_and_travels_with_its_voice(small_corpus, tmp_path, capsys):
    shutil.rmtree(small_corpus / "lab")
    text = (small_corpus / "etc" / "txt.done.data").read_text().lower()
    words, project, voice = tmp_path / "words.dict", tmp_path / "project", tmp_path / "a.voice"
    lines = cmudict_path().read_text(encoding="utf-8").splitlines()
    words.write_text("\n".join(line for line in lines if line.split()[0] in text).upper(), encoding="utf-8")
    assert run("new", project, "--corpus", small_corpus, "--dictionary", words) == run("build", project) == 0
    assert run("export", project, "--voice", voice) == 0
    said = load_voice(project).say("Please pender.").samples

    words.write_text(words.read_text(encoding="utf-8") + "\nPENDER  S IY1\n", encoding="utf-8")
    assert run("build", project, "--dictionary", words) == 0
    words.unlink()
    assert len(load_voice(project).say("Please pender.").samples) != len(said)
    shutil.rmtree(project)
    assert np.array_equal(load_voice(voice).say("Please pender.").samples, said)
    capsys.readouterr()
    assert run("say", voice, "Press 25.", "-o", tmp_path / "a.wav") == 0
    assert "25" in capsys.readouterr().err
