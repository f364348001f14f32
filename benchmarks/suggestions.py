"""Applies every suggestion above a score, and counts the word errors in the voice's speech before and after."""

import argparse
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.building import built
from benchmarks.recognition import RECOGNISERS, word_errors
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.formats.sentences import read_sentences
from workbench.project.edit.suggestions import with_suggestions
from workbench.project.project import Project


def spoken(project, texts):
    syntheses = (speak(project.voice(), Request(text), builtin_preset("default")) for text in texts)
    return [(each.samples, each.rate) for each in syntheses]


def apply_above(project, least):
    """Returns the suspects whose suggestions were applied."""
    applied = []
    for name, suspects in project.suspects().items():
        if chosen := [each for each in suspects if each.score > least]:
            mended = with_suggestions(project.utterance(name), chosen)
            project.save("Apply suggestions", mended.utterance)
            applied += mended.applied
    return applied


def count_above(project, least):
    return sum(each.score > least for suspects in project.suspects().values() for each in suspects)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project, which is not changed")
    parser.add_argument("sentences", type=Path, nargs="?", default=Path(__file__).with_name("more_sentences.txt"))
    parser.add_argument("--above", type=float, default=5.0)
    parser.add_argument("--recognisers", nargs="*", choices=RECOGNISERS, default=list(RECOGNISERS))
    parser.add_argument("--changed-only", action="store_true", help="recognise only the sentences whose sound changed")
    options = parser.parse_args()
    texts = read_sentences(options.sentences)
    with (
        built(options.corpus) as original,
        tempfile.TemporaryDirectory() as folder,
        Project(shutil.copytree(original.folder, Path(folder) / "project")) as project,
    ):
        before, count = spoken(project, texts), count_above(project, options.above)
        applied = apply_above(project, options.above)
        after, left = spoken(project, texts), count_above(project, options.above)
    kinds = Counter(each.suggestion.summary.split()[0] for each in applied)
    print(f"{len(applied)} of the {count} suspects above {options.above:g} were mended {dict(kinds)}; {left} are left")
    changed = [at for at in range(len(texts)) if not np.array_equal(before[at][0], after[at][0])]
    print(f"{len(changed)} of {len(texts)} sentences changed", flush=True)
    heard = changed if options.changed_only else range(len(texts))
    for name in options.recognisers if heard else ():
        old, new = (
            word_errors([texts[at] for at in heard], [each[at] for at in heard], name) for each in (before, after)
        )
        print(f"{name}, {len(heard)} sentences: {old:.2f}% word errors before, {new:.2f}% after", flush=True)


if __name__ == "__main__":
    main()
