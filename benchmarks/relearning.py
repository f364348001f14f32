"""Aligns a labelled corpus from its text alone, takes some of its labels as corrections, and relearns.

The corpus's own labels stand in for a person's. Agreement is measured on the utterances that were not corrected.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.alignment import boundary_errors_ms
from workbench.progress import silent
from workbench.project.build.labelling import align_unlabelled
from workbench.project.edit.realignment import realigned
from workbench.project.edit.relearning import apply_relearning, next_to_correct, relearn
from workbench.project.project import Project
from workbench.project.store.catalogue import Origin
from workbench.project.store.history import Kind


def align_from_text(project):
    """Replaces the supplied labels with the aligner's, and returns the supplied ones."""
    records = [record for record in project.catalogue.records.values() if record.origin == Origin.SUPPLIED]
    supplied = {record.name: project.utterance(record.name).labels for record in records}
    project.catalogue.update([replace(record, origin=Origin.NONE) for record in records])
    align_unlabelled(project.utterances, set(supplied), silent)
    return {name: labels for name, labels in supplied.items() if project.catalogue.records[name].origin}


def agreement(utterances, reference):
    """Returns the shares of boundaries within 20 ms and 10 ms of the reference, and the mean error in ms."""
    errors = np.abs(
        np.concatenate([boundary_errors_ms(each.labels, reference[each.name], each.rate) for each in utterances])
    )
    return np.mean(errors <= 20), np.mean(errors <= 10), errors.mean()


def trial(project, reference, corrected):
    """Corrects some utterances, relearns, returns the figures, and undoes both steps."""
    items = {}
    for each in map(project.utterance, corrected):
        items |= replace(each, labels=reference[each.name]).corrections(each)
    project.history.commit("Correct", items)
    project.voice()
    start_s, start_cpu_s = time.perf_counter(), time.process_time()
    found = relearn(project)
    apply_relearning(project, found)
    project.voice()
    seconds, cpu_s = time.perf_counter() - start_s, time.process_time() - start_cpu_s
    others = [project.utterance(name) for name in reference if name not in corrected]
    again = [realigned(each, project.judge.acoustics) for each in others[::5]]
    stored_kb = sum(map(len, project.history.texts(Kind.LEARNT).values())) / 1000
    figures = *agreement(others, reference), found.trial.after.within_20_ms, agreement(again, reference)[0]
    project.history.undo()
    project.history.undo()
    return *figures, seconds, cpu_s, stored_kb


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus with transcripts and phone labels")
    parser.add_argument("--counts", type=int, nargs="+", default=[3, 30, 100, 300], help="utterances to correct")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3], help="the settings were chosen on seed 0")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Project.create(Path(folder) / "project", options.corpus) as project:
        project.build()
        report(project, align_from_text(project), options.counts, options.seeds)


def report(project, reference, counts, seeds):
    project.build()
    print(
        "as aligned: {:.1%} within 20 ms, {:.1%} within 10 ms, mean {:.1f} ms".format(
            *agreement(map(project.utterance, reference), reference)
        )
    )
    print("corrected       20 ms (least)   10 ms  mean ms  held out  realigned  seconds  CPU s   kB")
    for count in counts:
        rows = defaultdict(list)
        for seed in seeds:
            drawn = np.random.default_rng(seed).permutation(list(reference))[:count].tolist()
            rows["random"].append(trial(project, reference, drawn))
        rows["advised"].append(trial(project, reference, next_to_correct(project, count)))
        for choice, figures in rows.items():
            near, *rest = np.mean(figures, axis=0)
            line = "{:4} {:8}  {:6.1%} ({:.1%})  {:6.1%}  {:7.1f}  {:8.1%}  {:9.1%}  {:7.1f}  {:5.1f}  {:3.0f}"
            print(line.format(count, choice, near, min(each[0] for each in figures), *rest), flush=True)


if __name__ == "__main__":
    main()
