"""Edits of many utterances at once, imports of corrections, and conflicts with the corpus's files."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from workbench.cli.main import main
from workbench.dsp.pitch.tracking import PitchRange
from workbench.errors import Cancelled, WorkbenchError
from workbench.formats.labels import LABEL_FORMATS, write_labels
from workbench.formats.marks import MARK_FORMATS, write_marks
from workbench.project.edit import label_edits
from workbench.project.edit.batch import edits
from workbench.project.edit.batch.conflicts import keep_mine, take_the_files
from workbench.project.edit.batch.files import import_corrections
from workbench.project.edit.batch.named_files import Names
from workbench.project.edit.realignment import with_text
from workbench.project.exporting import export_labels, export_marks
from workbench.project.project import Project
from workbench.project.recordings.conflicts import find_conflicts
from workbench.project.reports.phone_search import find_phones


@pytest.fixture
def small(built_small_project, tmp_path):
    with Project(shutil.copytree(built_small_project.folder, tmp_path / "small")) as project:
        yield project


def moved(utterance, boundary=3, by=160):
    labels = utterance.labels
    return replace(utterance, labels=label_edits.move_boundary(labels, boundary, labels.bounds[boundary] + by, 32))


def write(path, utterance, format_name="textgrid"):
    write_labels(path, [utterance.labels.tier(utterance.rate)], format_name)


def test_an_export_in_any_format_comes_back_unchanged(small, tmp_path):
    first = moved(small.utterance("take_00"), by=7)
    pause_in_two = label_edits.add_boundary(first.labels, first.labels.bounds[1] // 2, 1)
    small.save("Edit", replace(first, labels=pause_in_two, marks=first.marks + 1))
    for name in LABEL_FORMATS:
        export_labels(small, tmp_path / name, name)
        batch = import_corrections(small, labels=[tmp_path / name])
        assert (name, batch.items, batch.notes, batch.preview.examined) == (name, {}, [], 30)
    for name in MARK_FORMATS:
        export_marks(small, tmp_path / name, name)
        batch = import_corrections(small, marks=[tmp_path / name])
        assert (name, batch.items, batch.notes, batch.preview.examined) == (name, {}, [], 30)


def test_an_import_takes_the_good_files_in_one_step_and_reports_the_rest(small, tmp_path):
    folder, takes = tmp_path / "praat", [small.utterance(f"take_0{number}") for number in range(6)]
    write(folder / "TAKE 00.TextGrid", moved(takes[0]))
    write_marks(folder / "take_00.PointProcess", takes[0].marks[5:] / 16000, "pointprocess", 9)
    write(folder / "take_01.lab", replace(takes[1], labels=label_edits.relabel(takes[1].labels, 2, "qq")), "htk")
    write_labels(folder / "take_02.TextGrid", [takes[2].labels.tier(8000)], "textgrid")
    write(folder / "take_03.TextGrid", moved(takes[3]))
    write(folder / "take_03.lab", moved(takes[3], by=99), "xlabel")
    write_marks(folder / "take_04.pm", takes[4].marks / 8000, "est")
    (folder / "take_05.PointProcess").touch()
    write(folder / "stranger.TextGrid", takes[5])
    batch = import_corrections(small, [folder], [folder])
    assert {note.subject: note.reason[:14] for note in batch.notes} == {
        "take_01.lab": "unknown phones",
        "take_02.TextGrid": "wrong length: ",
        "take_03.TextGrid": "it disagrees w",
        "take_04.pm": "wrong length: ",
        "take_05.PointProcess": "holds no marks",
        "stranger.TextGrid": "no utterance h",
    }
    assert (batch.preview.moves_ms, batch.preview.marks_removed) == ([10], 5)
    assert batch.commit()
    assert small.utterance("take_00").labels == moved(takes[0]).labels
    assert np.array_equal(small.utterance("take_00").marks, takes[0].marks[5:])
    assert small.history.undo().name == "Import labels and pitch marks of 1 utterance"
    assert small.history.undo_name() is None
    with pytest.raises(WorkbenchError, match=r"nothing was imported: stranger\.TextGrid"):
        import_corrections(small, [folder / "stranger.TextGrid"])


def test_folders_tell_apart_utterances_that_share_a_name():
    names = Names(["day1/a", "day2/a", "day2/b"])
    assert (names.find("/out/day2/a"), names.find("/out/B")) == ("day2/a", "day2/b")
    with pytest.raises(WorkbenchError, match="fits both"):
        names.find("/out/a")


def test_a_conflict_stands_until_it_is_chosen(small_project, small_corpus, capsys):
    project, names = small_project, ["take_00", "take_01"]

    def standing():
        return [conflict.utterance for conflict in find_conflicts(project.utterances)]

    def change_files(*changed):
        for name in changed:
            write(small_corpus / "lab" / f"{name}.lab", moved(project.utterances.untouched(name), 6, 80), "xlabel")
        project.build()

    for name in names:
        project.save("Move", moved(project.utterance(name)))
    prompts, retold = small_corpus / "etc" / "txt.done.data", ["take_07", "take_08"]
    for name in retold:
        text = project.utterance(name).script.text
        project.save("Retype", with_text(project.utterance(name), f"{text} so", project.judge.acoustics))
        prompts.write_text(prompts.read_text().replace(f'{name} "', f'{name} "Oh '))
    change_files(*names, "take_02")
    assert standing() == [*names, *retold]
    keep_mine(project, ["take_07"]).commit()
    take_the_files(project, ["take_08"]).commit()
    assert [project.utterance(name).script.text.startswith("Oh ") for name in retold] == [False, True]
    project.save("Move again", moved(project.utterance("take_00"), 8))
    project.save("Move after the change", moved(project.utterance("take_02")))
    project.build()
    assert standing() == names
    assert main(["check", str(project.folder), "--json", "--top", "2"]) == 0
    assert [(row["utterance"], row["reason"][:8]) for row in json.loads(capsys.readouterr().out)] == [
        (name, "conflict") for name in names
    ]
    mine = project.utterance("take_00").labels
    keep_mine(project, ["take_00"]).commit()
    assert (standing(), project.utterance("take_00").labels) == (["take_01"], mine)
    project.save("Move once more", moved(project.utterance("take_00"), 9))
    take_the_files(project).commit()
    assert (standing(), project.utterance("take_01").corrected_phones) == ([], frozenset())
    project.history.undo()
    assert standing() == ["take_01"]
    change_files("take_00")
    project.close()
    assert main(["build", str(project.folder)]) == 0
    assert "Conflict: 2 utterances" in "".join(capsys.readouterr())
    assert main(["conflicts", str(project.folder), "--keep-mine", "take_05"]) == 1
    assert main(["conflicts", str(project.folder), "--take-file"]) == 0
    assert "There are no conflicts." in capsys.readouterr().out


def test_each_bulk_edit_is_one_step_that_undo_takes_back(small):
    small.save("Spoil", moved(small.utterance("take_00"), 5, 4000))
    suspects = small.suspects()
    whole = edits.of_utterances(list(suspects)[:8], suspects)
    for edit in (
        edits.APPLY_SUGGESTIONS,
        edits.ACCEPT,
        edits.APPROVE,
        edits.EXCLUDE,
        edits.REALIGN,
        edits.finding_marks(PitchRange(60, 150)),
    ):
        before = {name: small.utterance(name) for name in whole}
        batch = edit.prepare(small, whole)
        assert batch.commit(), edit.title
        changed = [name for name in whole if small.utterance(name).corrections(before[name])]
        assert batch.preview.utterances == len(changed)
        assert small.history.undo().name == batch.name
        assert not any(small.utterance(name).corrections(before[name]) for name in whole)


def test_the_preview_counts_lost_speech_and_replaced_corrections(small):
    hits = find_phones(small.utterances, "s")
    batch = edits.EXCLUDE.prepare(small, edits.of_places(hits, {}))
    assert batch.preview.lost_s == pytest.approx(sum(hit.end - hit.start for hit in hits) / 16000)
    batch.commit()
    assert edits.INCLUDE.prepare(small, edits.of_places(hits, {})).preview.lost_s == -batch.preview.lost_s
    spoilt = moved(small.utterance("take_00"), 3, 7)
    small.save("Move", replace(spoilt, marks=np.union1d(spoilt.marks, [3])))
    whole, part = {"take_00": edits.Pick()}, {"take_00": edits.Pick([spoilt.labels.bounds[2:5:2]])}
    assert edits.REALIGN.prepare(small, whole).preview.replaced == ""
    assert edits.REALIGN.prepare(small, part).preview.replaced == "2 corrected phones"
    marks = edits.finding_marks(small.analysis_settings.pitch_range)
    assert marks.prepare(small, whole).preview.replaced == "1 corrected pitch mark"


def test_a_batch_that_is_stale_cancelled_or_ruinous_changes_nothing(small):
    everything = edits.of_utterances(small.utterances.names(), {})
    with pytest.raises(WorkbenchError, match="at least one recording"):
        edits.EXCLUDE.prepare(small, everything)

    def cancel(stage, done, total):
        if done == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        edits.REALIGN.prepare(small, everything, cancel)
    batch = edits.EXCLUDE.prepare(small, {"take_00": edits.Pick()})
    small.save("Move", moved(small.utterance("take_00")))
    with pytest.raises(WorkbenchError, match="edited meanwhile"):
        batch.commit()
    assert (small.history.undo().name, small.history.undo_name()) == ("Move", None)
