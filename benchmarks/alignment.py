"""Aligns a labelled corpus with its labels withheld, and compares the result with them."""

import argparse
import tempfile
import time
from dataclasses import replace
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np

from workbench.align import align, assess, train_from_labels
from workbench.progress import silent
from workbench.project.build.labelling import align_unlabelled
from workbench.project.project import Project
from workbench.project.store.catalogue import Origin


def boundary_errors_ms(found, reference, rate):
    """Signed, for each boundary that has the same phones on both sides in the two labellings."""
    blocks = SequenceMatcher(None, found.phones, reference.phones, autojunk=False).get_matching_blocks()
    pairs = [(a + step, b + step) for a, b, size in blocks for step in range(1, size)]
    return [1000 * (found.bounds[a] - reference.bounds[b]) / rate for a, b in pairs]


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def report_agreement(project, supplied):
    records, rate = project.catalogue.records, project.analysis_settings.rate
    aligned = [name for name in supplied if records[name].origin]
    errors = np.abs(
        np.concatenate([boundary_errors_ms(project.utterance(name).labels, supplied[name], rate) for name in aligned])
    )
    total = sum(len(labels) - 1 for labels in supplied.values())
    print(f"{len(aligned)} of {len(supplied)} aligned; {len(errors) / total:.1%} of boundaries between matching phones")
    shares = "   ".join(f"{np.mean(errors <= limit):.1%} within {limit} ms" for limit in (10, 20, 50))
    print(f"{shares}   mean {errors.mean():.1f} ms")


def report_speed(utterances, rate, phoneset):
    examples = [(each.analysis.frames, each.labels) for each in utterances]
    acoustics, seconds = timed(lambda: train_from_labels(examples, rate, phoneset))
    print(f"training from labels: {seconds:.2f} s")
    assess(acoustics, *examples[0], rate, phoneset)
    seconds = timed(lambda: [assess(acoustics, frames, labels, rate, phoneset) for frames, labels in examples])[1]
    print(f"assessing: {1000 * seconds / len(examples):.2f} ms an utterance")
    joined = utterances[: np.searchsorted(np.cumsum([each.sample_count for each in utterances]), 600 * rate) + 1]
    frames, length = np.concatenate([each.analysis.frames for each in joined]), sum(e.sample_count for e in joined)
    words = [word for each in joined for word in each.words]
    seconds = timed(lambda: align(acoustics, frames, words, rate, length, phoneset))[1]
    print(f"aligning {length / rate:.0f} s and {len(words)} words as one recording: {seconds:.1f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus with transcripts and phone labels")
    parser.add_argument("--keep", type=Path, help="leave the aligned project here, to measure its intelligibility")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        Project.create(options.keep or Path(folder) / "project", options.corpus) as project,
    ):
        project.build()
        labelled = [record for record in project.catalogue.records.values() if record.origin == Origin.SUPPLIED]
        utterances = [project.utterance(record.name) for record in labelled]
        project.catalogue.update([replace(record, origin=Origin.NONE) for record in labelled])
        seconds = timed(lambda: align_unlabelled(project.utterances, set(project.utterances.names()), silent))[1]
        print(f"aligning from a flat start: {seconds:.1f} s")
        report_agreement(project, {each.name: each.labels for each in utterances})
        report_speed(utterances, project.analysis_settings.rate, project.phoneset)


if __name__ == "__main__":
    main()
