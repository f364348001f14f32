"""Shifts the rows of a corpus's transcripts, and counts the wrong ones that are caught and the right ones blamed."""

import argparse
import shutil
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from benchmarks.building import built
from workbench.progress import one_blas_thread, silent
from workbench.project.build.matching import label_and_match
from workbench.project.checks.suspect import Topic
from workbench.project.project import Project
from workbench.project.reports.review_queue import review_queue
from workbench.project.store.catalogue import Origin, Supplied
from workbench.project.store.matching import MatchFindings, NothingMatches


@contextmanager
def copy_of(project):
    """The copy has the analyses, so only the labelling is repeated."""
    with tempfile.TemporaryDirectory() as folder:
        ignored = shutil.ignore_patterns("voice-*")
        with Project(shutil.copytree(project.folder, Path(folder) / "project", ignore=ignored)) as copy:
            yield copy


def shift_rows(project, count, share, offset, keeps_labels):
    """Keeps `count` recordings, and gives the last `share` of them the text from `offset` rows on.

    Returns the names of those whose text has changed.
    """
    catalogue = project.catalogue
    everything = [record for record in catalogue.records.values() if record.sample_count]
    kept, records, supplied, wrong = everything[:count], [], {}, set()
    for at, record in enumerate(kept):
        source = everything[(at + offset * (at >= round(len(kept) * (1 - share)))) % len(everything)]
        own = catalogue.annotation(record.name)[0] if keeps_labels else Supplied()
        supplied[record.name] = replace(own, spoken=catalogue.annotation(source.name)[0].spoken).to_text()
        records.append(replace(record, text=source.text, origin=Origin.NONE, problem=""))
        if source.text != record.text:
            wrong.add(record.name)
    catalogue.update(records, supplied, removed=sorted(catalogue.records.keys() - supplied.keys()))
    MatchFindings().store(catalogue)
    return wrong


def trial(original, count, share, options):
    with copy_of(original) as project, one_blas_thread():
        wrong, start = shift_rows(project, count, share, options.offset, options.keep_labels), time.process_time()
        with suppress(NothingMatches):
            label_and_match(project.utterances, silent)
        seconds, records = time.process_time() - start, project.catalogue.records
        findings = MatchFindings.stored_in(project.catalogue)
        blamed = set(findings.mismatched)
        if not share:
            whole = (
                each for each in review_queue(project) if each.end - each.start == records[each.utterance].sample_count
            )
            blamed |= {each.utterance for each in whole if each.topic == Topic.TEXT}
        print(
            f"{len(records):5,} recordings, {share:4.0%} shifted: caught {len(wrong & blamed)} of {len(wrong)},"
            f" blamed {len(blamed - wrong)} of {len(records) - len(wrong)} right ones;"
            f" runs {[(length, offset) for *_, length, offset in findings.shifts]},"
            f" labels {1000 * findings.label_offset_s:.0f} ms late; labelled in {seconds:.1f} s of processor time",
            flush=True,
        )
        for name in sorted(blamed - wrong)[:12]:
            print(f"    {name}: {records[name].text[:50]} ({records[name].problem or 'in the review queue'})")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("--counts", type=int, nargs="+", default=[40, None], help="how many recordings to keep")
    parser.add_argument("--shares", type=float, nargs="+", default=[0, 0.1, 0.5, 1], help="the shares to shift")
    parser.add_argument("--offset", type=int, default=1, help="how many rows further down the texts are taken from")
    parser.add_argument("--keep-labels", action="store_true", help="use the corpus's labels instead of aligning")
    options = parser.parse_args()
    with built(options.corpus) as project:
        for count in options.counts:
            for share in options.shares:
                trial(project, count, share, options)


if __name__ == "__main__":
    main()
