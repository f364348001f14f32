import shutil

from workbench.cli.main import main
from workbench.project.corpus.listing import Skipped
from workbench.project.project import Project
from workbench.project.reports.note_groups import grouped


def test_like_problems_are_counted_and_the_summary_comes_last(small_corpus, tmp_path, capsys):
    with (small_corpus / "etc" / "txt.done.data").open("a") as prompts:
        prompts.writelines(f'( lost_{number} "Never recorded." )\n' for number in range(25))
    project = str(tmp_path / "project")
    assert main(["new", project, "--corpus", str(small_corpus)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[-1].startswith("30 recordings (Festvox)") and sum("lost_" in line for line in lines) == 3
    assert "25" in lines[1] and any(line.startswith("  wav/take_00.wav: ") for line in lines)
    shutil.rmtree(project)
    assert main(["new", project, "--corpus", str(small_corpus), "--all-notes"]) == 0
    assert sum("lost_" in line for line in capsys.readouterr().out.splitlines()) == 25


def test_notes_that_differ_only_in_particulars_are_of_one_kind():
    reasons = [
        'no recording is named "a b"',
        "another copy of wav/a.wav, which is used",
        "no recording is named 'c'",
        "it is 3.5 s long: too short for its text",
        "another copy of b.flac, which is used",
        "it is 12 s long: too short for 40 words",
        "no recording has text",
    ]
    groups = grouped([Skipped(str(number), reason) for number, reason in enumerate(reasons)])
    assert ["".join(note.subject for note in group) for group in groups] == ["02", "14", "35", "6"]


def test_new_names_the_other_column_and_build_takes_it(small_corpus, tmp_path, capsys):
    prompts = (small_corpus / "etc" / "txt.done.data").read_text().splitlines()
    shutil.rmtree(small_corpus / "etc")
    rows = (
        f"{line.split()[1]}\tAn old draft, number {at}.\t{line.split(chr(34))[1]}\n" for at, line in enumerate(prompts)
    )
    (small_corpus / "script.tsv").write_text("id\ttext\tfinal\n" + "".join(rows))
    folder = tmp_path / "project"
    assert main(["new", str(folder), "--corpus", str(small_corpus)]) == 0
    shown = capsys.readouterr().out
    assert "take_00.wav: An old draft" in shown and "or --column final" in shown
    assert main(["build", str(folder), "--column", "final"]) == main(["build", str(folder)]) == 0
    with Project(folder) as project:
        assert project.catalogue.records["take_00"].text in prompts[0]
