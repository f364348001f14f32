"""Times each bulk edit and an import on all the utterances of a copy of a project."""

import argparse
import shutil
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.building import built
from workbench.project.edit.batch import edits
from workbench.project.edit.batch.files import import_corrections
from workbench.project.exporting import export_labels, export_marks
from workbench.project.project import Project


def timed(work):
    """Returns what `work` gives, and the time that it took in words."""
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    return result, f"{time.perf_counter() - wall:.2f} s ({time.process_time() - cpu:.2f} s CPU)"


def measure(project, title, prepare):
    batch, preview_time = timed(prepare)
    is_saved, saving_time = timed(batch.commit)
    print(f"{title}: preview {preview_time}, saving {saving_time}, {len(batch.notes):,} notes")
    print("    " + "; ".join(f"{heading}: {figure}" for heading, figure in batch.preview.rows()), flush=True)
    if is_saved:
        project.history.undo()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="a corpus or a project")
    with built(parser.parse_args().path) as original, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with Project(shutil.copytree(original.folder, folder / "project")) as project:
            selection = edits.of_utterances(project.utterances.names()[1:], project.suspects())
            marks = edits.finding_marks(project.analysis_settings.pitch_range)
            for edit in (edits.APPLY_SUGGESTIONS, edits.ACCEPT, edits.EXCLUDE, edits.REALIGN, marks):
                measure(project, edit.title, partial(edit.prepare, project, selection))
            export_labels(project, folder / "labels")
            export_marks(project, folder / "marks")
            work = partial(import_corrections, project, [folder / "labels"], [folder / "marks"])
            measure(project, "Import an unchanged export", work)


if __name__ == "__main__":
    main()
