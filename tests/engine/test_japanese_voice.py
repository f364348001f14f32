"""A Japanese voice, made of the demo's recordings under the nearest Japanese phones."""

import re
import shutil

import numpy as np
import pytest

import workbench
from workbench.engine.preset import builtin_names
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.project.project import Project
from workbench.speech.phoneset import phone_distance

EN, JA = builtin_phoneset("en"), builtin_phoneset("ja")


def nearest_japanese(label):
    return min(JA.phones, key=lambda phone: phone_distance(EN[label[0]], phone)).name


@pytest.fixture(scope="module")
def japanese_voice(small_corpus_original, tmp_path_factory):
    folder = tmp_path_factory.mktemp("日本語")
    corpus = shutil.copytree(small_corpus_original, folder / "corpus", ignore=shutil.ignore_patterns("etc"))
    for path in corpus.glob("lab/*.lab"):
        path.write_text(re.sub("[a-z]+", nearest_japanese, path.read_text()))
    with Project.create(folder / "project", corpus, "ja") as project:
        project.build()
    return workbench.load_voice(folder / "project")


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
