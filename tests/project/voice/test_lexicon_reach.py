import shutil
from dataclasses import replace

import pytest

from workbench.project.edit.lexicon import set_word
from workbench.project.project import Project
from workbench.project.recordings.utterance import UtteranceText
from workbench.project.voice.lexicon_reach import reach_of, wording_of


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("Press 2.", "two"),
        ("Ask Dr. Lee.", "doctor"),
        ("Lee’s CAFÉ", "lee"),
        ("Lee’s CAFÉ", "café"),
        ("In C++.", "c++"),
    ],
)
def test_an_entry_that_changes_the_words_reaches_the_utterance(small_project, text, entry):
    def typed():
        return replace(small_project.utterance(small_project.utterances.names()[0]), script=UtteranceText(text))

    before = typed()
    wording = wording_of(before)
    set_word(small_project, entry, "b aa1 b aa0")
    assert typed().words != before.words
    assert reach_of([entry])(wording)
    assert not reach_of(["zebra"])(wording)


def test_a_lexicon_change_cuts_what_a_build_with_it_would(small_project, tmp_path):
    def contexts(project):
        voice = project.voice()
        return [voice.units.context[voice.rows_of(number)].tobytes() for number in range(len(voice.names))]

    before = contexts(small_project)
    set_word(small_project, "please", "p ax0 l iy2 z")
    changed = [old != new for old, new in zip(before, contexts(small_project), strict=True)]
    assert 0 < sum(changed) < len(changed)
    copy = shutil.copytree(small_project.folder, tmp_path / "copy", ignore=shutil.ignore_patterns("voice-*"))
    with Project(copy) as rebuilt:
        assert contexts(rebuilt) == contexts(small_project)
