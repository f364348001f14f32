"""Plants faults in a labelled corpus, and counts those that the review queue finds and that a suggestion mends."""

import argparse
import shutil
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.building import built
from workbench.formats.labels import write_labels
from workbench.project.edit.label_edits import move_boundary
from workbench.project.edit.suggestions import with_suggestions
from workbench.project.project import Project
from workbench.project.reports.review_queue import review_queue
from workbench.speech.segmentation import Segmentation

COUNTS = {"moved boundary": 50, "wrong phone": 50, "swapped transcript": 20, "doubled marks": 30}


@dataclass(frozen=True)
class Fault:
    kind: str
    utterance: str
    start: int
    end: int


def moved_boundary(utterance, rng):
    """By 60 to 100 ms, wherever the neighbour has the room."""
    labels, rate = utterance.labels, utterance.rate
    for _ in range(200):
        boundary, by = int(rng.integers(1, len(labels))), int(rng.choice([-1, 1]) * rng.uniform(0.06, 0.1) * rate)
        old = labels.bounds[boundary]
        moved = move_boundary(labels, boundary, old + by, rate // 100)
        if moved.bounds[boundary] == old + by:
            return moved, min(old, old + by), max(old, old + by)
    raise ValueError(f"no room in {utterance.name}")


def wrong_phone(utterance, rng):
    """Any other phone, near ones included."""
    labels = utterance.labels
    at = rng.choice([number for number, phone in enumerate(labels.phones) if phone != "pau"])
    other = str(rng.choice([name for name in utterance.speaker.phoneset.names[1:] if name != labels.phones[at]]))
    return Segmentation(labels.bounds, (*labels.phones[:at], other, *labels.phones[at + 1 :])), *labels.span(at)


def doubled_marks(utterance, rng):
    """Through one vowel."""
    labels, marks, phoneset = utterance.labels, utterance.marks, utterance.speaker.phoneset
    spans = [labels.span(at) for at, phone in enumerate(labels.phones) if phoneset[phone].kind == "vowel"]
    spans = [(start, end) for start, end in spans if np.count_nonzero((marks >= start) & (marks < end)) >= 5]
    start, end = spans[rng.integers(len(spans))]
    inside = marks[(marks >= start) & (marks < end)]
    return np.union1d(marks, (inside[1:] + inside[:-1]) // 2), start, end


def faulty_corpus(clean, folder, victims, rng):
    """Label and transcript faults go into the corpus's files, so that the models are trained on them too."""
    faults, texts = [], {name: record.text for name, record in clean.catalogue.records.items()}
    for first, second in np.reshape(victims["swapped transcript"], (-1, 2)):
        texts[first], texts[second] = texts[second], texts[first]
    for name in clean.utterances.names():
        utterance = clean.utterance(name)
        labels, audio = utterance.labels, clean.corpus / utterance.record.audio
        for kind, plant in (("moved boundary", moved_boundary), ("wrong phone", wrong_phone)):
            if name in victims[kind]:
                labels, start, end = plant(utterance, rng)
                faults.append(Fault(kind, name, start, end))
        if name in victims["swapped transcript"]:
            faults.append(Fault("swapped transcript", name, 0, utterance.sample_count))
        write_labels(folder / f"{name}.lab", [labels.tier(utterance.rate)], "xlabel", utterance.rate)
        (folder / f"{name}.txt").write_text(texts[name])
        shutil.copy(audio, folder / f"{name}{audio.suffix}")
    return faults


def is_found(fault, suspect):
    """A suspect that covers a whole utterance finds only a swapped transcript, and only that finds one."""
    if fault.kind == "swapped transcript":
        return (suspect.start, suspect.end) == (fault.start, fault.end)
    overlaps = suspect.start < fault.end and fault.start < suspect.end
    return overlaps and "recording" not in suspect.reason and "transcript" not in suspect.reason


def is_restored(mended, clean):
    """The whole utterance is as it was: its text, its phones, each boundary within 20 ms and each mark within 1 ms."""

    def agree(found, true, most_s):
        return len(found) == len(true) and np.all(np.abs(np.subtract(found, true)) <= most_s * clean.rate)

    return (
        mended.script.text == clean.script.text
        and mended.labels.phones == clean.labels.phones
        and agree(mended.labels.bounds, clean.labels.bounds, 0.02)
        and agree(mended.marks, clean.marks, 0.001)
    )


def report_mends(faults, queue, project, clean):
    """Each fault gets one try, which is the suggestion of the first suspect in the queue that finds it."""
    mended, wrong, errors_ms = Counter(), 0, []
    for fault in faults:
        first = [each for each in queue if each.utterance == fault.utterance and is_found(fault, each)][:1]
        result, true = with_suggestions(project.utterance(fault.utterance), first), clean.utterance(fault.utterance)
        is_mended = bool(result.applied) and is_restored(result.utterance, true)
        mended[fault.kind] += is_mended
        wrong += bool(result.applied) and not is_mended
        if is_mended and fault.kind == "moved boundary":
            errors = np.subtract(result.utterance.labels.bounds, true.labels.bounds)
            errors_ms.append(1000 * np.abs(errors).max() / true.rate)
    kinds = ", ".join(f"{kind} {mended[kind]}/{count}" for kind, count in COUNTS.items())
    print(f"{mended.total() / len(faults):.1%} mended by their suggestion alone; {kinds}")
    print(f"{wrong} have a suggestion that does not mend them, and {len(faults) - mended.total() - wrong} have none")
    print(f"mended boundaries are {np.median(errors_ms):.1f} ms from their old places by the median")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    with built(options.corpus) as clean, tempfile.TemporaryDirectory() as folder:
        names = iter(rng.permutation(clean.utterances.names()).tolist())
        victims = {kind: [next(names) for _ in range(count)] for kind, count in COUNTS.items()}
        faults = faulty_corpus(clean, Path(folder) / "corpus", victims, rng)
        with Project.create(Path(folder) / "project", Path(folder) / "corpus") as project:
            project.build()
            for name in victims["doubled marks"]:
                marks, start, end = doubled_marks(project.utterance(name), rng)
                project.save("Double marks", replace(project.utterance(name), marks=marks))
                faults.append(Fault("doubled marks", name, start, end))
            segments = sum(len(project.utterance(name).labels) for name in project.utterances.names())
            queue = review_queue(project)
            report_mends(faults, queue, project, clean)
    for share in (0.03, 0.01):
        top = queue[: int(share * segments)]
        found = Counter(
            fault.kind
            for fault in faults
            if any(each.utterance == fault.utterance and is_found(fault, each) for each in top)
        )
        kinds = ", ".join(f"{kind} {found[kind]}/{count}" for kind, count in COUNTS.items())
        print(
            f"first {len(top)} of {segments} segments ({share:.0%}): {found.total() / len(faults):.1%} found; {kinds}"
        )
    print(f"{len(queue)} suspects in all, {sum(bool(each.suggestion) for each in queue)} with a suggestion")


if __name__ == "__main__":
    main()
