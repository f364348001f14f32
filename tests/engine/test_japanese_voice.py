"""A Japanese voice, made of the demo's recordings under the nearest Japanese phones."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

import workbench
from workbench.engine.kept import KeptRenderings
from workbench.engine.overriding.apply_kept import kept_from
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.project.project import Project
from workbench.speech.phoneset import phone_distance

EN, JA = builtin_phoneset("en"), builtin_phoneset("ja")


def nearest_japanese(label):
    return min(JA.phones, key=lambda phone: phone_distance(EN[label[0]], phone)).name


@pytest.fixture(scope="module")
def japanese_voice_folder(small_corpus_original, tmp_path_factory):
    folder = tmp_path_factory.mktemp("日本語")
    corpus = shutil.copytree(small_corpus_original, folder / "corpus", ignore=shutil.ignore_patterns("etc"))
    for path in corpus.glob("lab/*.lab"):
        path.write_text(re.sub("[a-z]+", nearest_japanese, path.read_text()))
    with Project.create(folder / "project", corpus, "ja") as project:
        project.build()
    return folder / "project"


@pytest.fixture(scope="module")
def japanese_voice(japanese_voice_folder):
    return workbench.load_voice(japanese_voice_folder)


@pytest.mark.parametrize("preset", builtin_names())
@pytest.mark.parametrize(
    ("text", "phones"), [("今日は、いい天気ですね。", False), ("ky o o w a pau i i t e N k i d e s U n e", True)]
)
def test_every_preset_speaks_text_and_phones(japanese_voice, preset, text, phones):
    if not phones:
        pytest.importorskip("haqumei")
    speech = japanese_voice.say(text, preset=preset, phones=phones)
    assert 1 < len(speech.samples) / speech.rate < 4
    assert np.std(speech.samples) > 0.02
    assert not [notice for notice in speech.notices if "Cannot speak" in notice]


def test_a_kept_word_holds_in_another_sentence(japanese_voice_folder):
    pytest.importorskip("haqumei")
    preset, text = builtin_preset("default"), "いい天気ですね。"
    with Project(japanese_voice_folder) as project:
        voice = project.voice()
        phrase, kept = kept_from(speak(voice, Request(text), preset).path, range(1, 2), text)
        voice = replace(voice, kept=KeptRenderings({phrase: json.dumps(kept.to_json())}))
        other = speak(voice, Request("明日の「天気」は雨です。"), preset)
    assert [each.phrase for each in other.plan.kept] == ["天気"]
    assert np.sum(np.add.reduceat(other.lattice.allowed, other.pool.offsets[:-1]) == 1) >= len(kept.overrides.pins) - 2
