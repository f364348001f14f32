import shutil
from dataclasses import replace

import pytest

from workbench.cli.main import main
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.storage.export import for_export
from workbench.engine.storage.voice_file import read_voice, write_voice
from workbench.engine.units.context import Context, has_tones
from workbench.errors import WorkbenchError
from workbench.project.edit.lexicon import set_word
from workbench.project.project import Project
from workbench.text.languages import letters


def test_a_corpus_labelled_in_other_phones_is_refused(small_corpus, tmp_path):
    with pytest.raises(WorkbenchError, match="not letters"):
        Project.create(tmp_path / "project", small_corpus, "letters")


def test_new_takes_digraphs_only_with_letters(small_corpus, tmp_path, capsys):
    shutil.rmtree(small_corpus / "lab")
    command = ["new", str(tmp_path / "project"), "--corpus", str(small_corpus), "--digraphs", "th"]
    assert main(command)
    assert "goes with --language letters" in capsys.readouterr().err
    assert not main([*command, "--language", "letters"])
    with Project(tmp_path / "project") as project:
        assert "th" in project.phoneset


def test_a_voice_of_letters_takes_digraphs_and_a_lexicon_and_is_stored(small_corpus, tmp_path):
    shutil.rmtree(small_corpus / "lab")
    with Project.create(tmp_path / "project", small_corpus, "letters") as project:
        assert "th" not in project.build().phoneset
        project.set_digraphs("th")
        project.build()
        assert any("th" in project.utterance(name).labels.phones for name in project.utterances.names())
        set_word(project, "2", "too")
        write_voice(tmp_path / "a.voice", for_export(project.voice(), builtin_preset("default"), False))
    voice = read_voice(tmp_path / "a.voice").voice
    assert "the" in voice.language.function_words
    result = speak(voice, Request("The 2 hats 34"), builtin_preset("default"))
    assert " ".join(result.plan.transcription.phones) == "pau th e t o o h a t s pau"
    assert any("34" in notice for notice in result.notices)


def test_simulated_tones_steer_the_selection_of_a_stored_voice(small_corpus, tmp_path, monkeypatch):
    syllable = letters.Syllable
    monkeypatch.setattr(letters, "Syllable", lambda *given: replace(syllable(*given), tone=1 + len(given[0]) % 2))
    shutil.rmtree(small_corpus / "lab")
    with Project.create(tmp_path / "project", small_corpus, "letters") as project:
        write_voice(tmp_path / "a.voice", for_export(project.build(), builtin_preset("default"), False))
    voice = read_voice(tmp_path / "a.voice").voice
    assert has_tones(voice.units.context)
    assert voice.models.intonation.shape.strides[Context.TONE].any()

    def tone_cost(preset):
        result = speak(voice, Request("Then the old man told us another story."), preset)
        return result.pool.target_cost("tone")[result.path.candidates].sum()

    default = builtin_preset("default")
    assert tone_cost(default) < tone_cost(default.changed({"target.tone": 0})) / 2
