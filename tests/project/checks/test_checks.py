import json
from dataclasses import replace

import numpy as np
import pytest

from workbench.cli.main import main
from workbench.engine.preset import builtin_preset
from workbench.engine.units.context import Context
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.edit import label_edits, realignment
from workbench.project.edit.label_edits import move_boundary
from workbench.project.edit.mark_edits import between, replace_marks
from workbench.project.project import Project
from workbench.project.recordings.utterance import Review, UtteranceText
from workbench.project.reports.phone_search import find_phones
from workbench.project.reports.review_queue import review_queue, usage_by
from workbench.project.store.catalogue import Automatic

NAME = "agent-alreadyon"


def longest_vowel(utterance):
    labels, phoneset = utterance.labels, utterance.speaker.phoneset
    vowels = [at for at, phone in enumerate(labels.phones) if phoneset[phone].kind == "vowel"]
    return max(vowels, key=lambda at: np.ptp(labels.span(at)))


def planted(utterance, fault):
    labels, marks, at = utterance.labels, utterance.marks, longest_vowel(utterance)
    start, end = labels.span(at)
    inside, middle = marks[between(marks, start, end)], (start + end) // 2
    return {
        "sounds more like": lambda: {"labels": label_edits.relabel(labels, at, "s")},
        "but the label is": lambda: {"labels": label_edits.relabel(labels, at, "k")},
        "the models put the boundary": lambda: {"labels": label_edits.move_boundary(labels, at, start + 1500, 32)},
        "is usual": lambda: {"labels": label_edits.merge_phones(labels, at - 6, at + 1)},
        "as loud as speech": lambda: {"labels": label_edits.relabel(labels, at, "pau")},
        "is not voiced": lambda: {"marks": replace_marks(marks, start, end)},
        "doubled": lambda: {"marks": np.union1d(marks, (inside[1:] + inside[:-1]) // 2)},
        "halved": lambda: {"marks": replace_marks(marks, start, end, inside[::2])},
        "gap of": lambda: {"marks": replace_marks(marks, middle - 350, middle + 350)},
        "transcript does not match": lambda: {
            "script": UtteranceText("Zebras chew a huge mouthful of juicy shrubs each day.")
        },
    }[fault]()


@pytest.mark.parametrize(
    "fault",
    [
        *("sounds more like", "but the label is", "the models put the boundary", "is usual", "as loud as speech"),
        *("is not voiced", "doubled", "halved", "gap of", "transcript does not match"),
    ],
)
def test_a_planted_fault_is_found_and_named(demo_folder, fault):
    with Project(demo_folder, read_only=True) as project:
        utterance = project.utterance(NAME)
        faulty = replace(utterance, **planted(utterance, fault))
        if fault == "but the label is":
            # Only a label that no person chose is doubted for differing from the dictionary.
            faulty = replace(faulty, automatic=Automatic(faulty.labels))
        before, after = (project.judge.examine(each).suspects for each in (utterance, faulty))
    assert [suspect for suspect in set(after) - set(before) if fault in suspect.reason and suspect.score >= 2]


def test_recordings_unlike_the_rest_are_found(small_corpus, tmp_path, capsys):
    for name, change in (("02", lambda x: np.clip(4 * x, -0.5, 0.5)), ("03", lambda x: x / 20), ("04", np.negative)):
        path = small_corpus / f"wav/take_{name}.wav"
        write_wav(path, change(read_audio(path).samples), 16000)
    lines = (small_corpus / "lab/take_05.lab").read_text().splitlines()
    (small_corpus / "lab/take_05.lab").write_text("\n".join([*lines[:4], lines[3].split()[0] + " 125 k", *lines[4:]]))
    Project.create(tmp_path / "project", small_corpus).close()
    assert main(["check", str(tmp_path / "project"), "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [row["score"] for row in rows] == sorted((row["score"] for row in rows), reverse=True)
    for words, name in (("clipped", "02"), ("quieter", "03"), ("polarity", "04"), ("had no length", "05")):
        assert {row["utterance"] for row in rows if words in row["reason"]} == {f"take_{name}"}


def test_accepting_a_suspect_lifts_the_doubt_and_excluding_removes_the_unit(project):
    utterance = project.utterance(NAME)
    span, number = utterance.labels.span(longest_vowel(utterance)), project.voice().numbers[NAME]
    faulty = replace(utterance, **planted(utterance, "doubled"))

    def state(review):
        project.save("Review", replace(faulty, review=review))
        context = project.voice().units.context[project.voice().row_at(number, span[0] + 200)]
        listed = any((each.utterance, each.start, each.end) == (NAME, *span) for each in review_queue(project))
        return listed, bool(context[Context.DOUBT] > 100), bool(context[Context.USABLE])

    assert state(Review()) == (True, True, True)
    assert state(Review(accepted=(span,))) == (False, False, True)
    assert state(Review(excluded=(span,))) == (False, True, False)


def test_units_that_the_user_s_sentences_use_rank_higher(project):
    preset, plain = builtin_preset("default").changed({"target.doubt": 0}), review_queue(project)
    ranked = review_queue(
        project, usage_by(project.voice(), ["A thousand yellow monkeys were jumping outside."] * 2, preset)
    )
    used = next(suspect for suspect in ranked if "heard in 2 of your sentences" in suspect.reason)
    assert ranked.index(used) < [(each.utterance, each.start, each.end) for each in plain].index(
        (used.utterance, used.start, used.end)
    )


def test_realignment_keeps_corrections_and_untouched_words(project):
    utterance, acoustics = project.utterance(NAME), project.judge.acoustics
    labels = label_edits.move_boundary(utterance.labels, 2, utterance.labels.bounds[2] + 300, 32)
    corrected = replace(utterance, labels=labels)
    assert labels.bounds[2] in realignment.realigned(corrected, acoustics).labels.bounds
    assert labels.bounds[2] not in realignment.realigned(corrected, acoustics, labels.span(2)).labels.bounds
    reworded = realignment.with_text(corrected, utterance.script.text.replace("pound", "round"), acoustics)
    assert "r aw n" in " ".join(reworded.labels.phones)
    assert reworded.labels.bounds[:30] == labels.bounds[:30]
    assert "round" in reworded.match.transcription.word_tier()[1]


def test_a_search_finds_every_instance(small_project):
    strings = [
        " " + "  ".join(small_project.utterance(name).labels.phones) + " " for name in small_project.utterances.names()
    ]
    assert len(find_phones(small_project.utterances, "DH AX")) == sum(text.count(" dh  ax ") for text in strings) > 0
    assert len(find_phones(small_project.utterances, "dh *")) == sum(text.count(" dh ") for text in strings)


def test_a_boundary_that_a_person_placed_is_doubted_less(small_project):
    utterance = small_project.utterance("take_03")
    lengths = np.diff(utterance.labels.bounds)
    phone = int(np.argmax(lengths[2:-1])) + 2
    moved = move_boundary(utterance.labels, phone, utterance.labels.bounds[phone] + int(0.8 * lengths[phone]), 32)

    def doubts(automatic):
        found = small_project.judge.examine(replace(utterance, labels=moved, automatic=Automatic(automatic))).suspects
        return sum(each.score for each in found if "may belong" in each.reason)

    assert doubts(moved) > doubts(utterance.labels) > 0
