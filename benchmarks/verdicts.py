"""How many planted bad takes are refused and how many good ones, how well takes are trimmed, and how long it takes.

python -m benchmarks.verdicts PROJECT... [--earlier 0 20 400] [--takes 100] [--seed 2] [--only faults] [--tuning]

A voice of up to 100 earlier recordings is built afresh from their sound and text alone. A larger one keeps the
project's labels. The takes are other recordings, which the models never learn from. Faults of sound and drift are
planted only for the last of the voices. A checksum of its name puts each recording in one of two halves. Choose limits
with `--tuning`, which draws the takes from one half, and report without it, which draws them from the other.
"""

import argparse
import re
import tempfile
import time
import zlib
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.building import built
from benchmarks.planted_takes import DRIFTS, FAULTS, RATE, good_take
from workbench.formats.sound.wav_file import write_wav
from workbench.progress import one_blas_thread
from workbench.project.project import Project
from workbench.project.takes.checking.drift import RECENT_COUNT, REMEMBERED_COUNT
from workbench.project.takes.checking.reference import Reference
from workbench.project.takes.checking.wording import names_in
from workbench.project.takes.verdict import Concern, TakeChecker
from workbench.speech.phoneset import SILENCE

_MOST_REBUILT = 100
_GAIN = 0.5
"""All recordings are turned down, since some corpora reach full scale."""


def reference_from(project, earlier):
    if not 0 < len(earlier) <= _MOST_REBUILT:
        return Reference.of(earlier[:60], earlier)
    with tempfile.TemporaryDirectory() as folder:
        corpus, rows = Path(folder) / "corpus", []
        for at, each in enumerate(earlier):
            write_wav(corpus / "wavs" / f"r{at}.wav", each.samples(), each.rate)
            rows.append(f"r{at}|{each.script.text}|{each.supplied.spoken or each.script.text}\n")
        (corpus / "metadata.csv").write_text("".join(rows), "utf-8")
        with Project.create(Path(folder) / "project", corpus, project.language) as young:
            young.build()
            utterances = [young.utterance(name) for name in young.utterances.names()]
            return Reference.of(utterances[:60], utterances)


def louder(reference, gain):
    """Returns the reference as it would be if its recordings had been turned up or down like the takes."""
    reference.delivery.middles[0] += 20 * np.log10(gain)
    return reference


def judged(checker, take, phoneset, names=()):
    return checker.judge(take.samples.astype(np.float32), RATE, take.words, phoneset, take.keys_s, names=names)


def share(flags):
    return f"{100 * np.mean(flags):3.0f}%" if len(flags) else "none"


def outcomes(verdicts, concern):
    """Returns the shares of takes that are refused, and that are accepted with advice about `concern`."""
    advised = [not each.is_refused and has_concern(each, concern) for each in verdicts]
    return np.mean([each.is_refused for each in verdicts]), np.mean(advised)


def has_concern(verdict, concern):
    return any(each.concern == concern for each in verdict.findings)


def measure_drift(reference, takes, phoneset):
    """Changes the delivery after some unchanged takes, and counts the advice from the fifth take after the change."""
    reference = replace(reference, slips=None)
    for name, (change, concern) in DRIFTS.items():
        checker, later = TakeChecker(reference), takes[REMEMBERED_COUNT:][:34]
        found = [judged(checker, take, phoneset) for take in [*takes[:REMEMBERED_COUNT], *map(change, later)]]
        advised = [has_concern(each, concern) for each in found[REMEMBERED_COUNT + RECENT_COUNT - 1 :]]
        print(f"  {name:26} advised {share(advised)}")


def measure_faults(reference, takes, phoneset, names, random, with_sound):
    verdicts, times, checker = [], [], TakeChecker(reference)
    for take in [takes[0], *takes]:
        began = time.perf_counter(), time.process_time()
        verdicts.append(judged(checker, take, phoneset, names))
        times.append((time.perf_counter() - began[0], time.process_time() - began[1]))
    verdicts, (wall_s, cpu_s) = verdicts[1:], np.transpose(times[1:])
    said = Counter(f"{each.concern}{'!' * each.refuses}" for verdict in verdicts for each in verdict.findings)
    refused, doubted = (round(len(takes) * each) for each in outcomes(verdicts, Concern.WORDS))
    print(f"  of {len(takes)} good takes: {refused} refused, {doubted} doubted; findings {dict(said)}")
    for take, verdict in zip(takes, verdicts, strict=True):
        if verdict.is_refused:
            print(f"    {' '.join(word.text for word in take.words)}: {verdict.messages[0]}")
    print(f"  a verdict: median {np.median(wall_s):.2f} s, slowest {wall_s.max():.2f} s ({cpu_s.max():.2f} s of CPU)")
    texts, by_kind = [take.words for take in takes], []
    for name, (plant, concern) in FAULTS.items():
        if concern != Concern.WORDS and not with_sound:
            continue
        planted = [each for take in takes if (each := plant(take, random, texts))]
        if not planted:
            continue
        found = [judged(TakeChecker(reference), each, phoneset, names) for each in planted]
        by_kind.append(outcomes(found, concern))
        named = [[each for each in verdict.findings if each.concern == concern] for verdict in found]
        line = (
            "refused {:4.0%}, doubted {:4.0%}".format(*by_kind[-1]) + f", named {share([bool(each) for each in named])}"
        )
        words = [own[0].word in take.changed for take, own in zip(planted, named, strict=True) if own and take.changed]
        print(f"  {name:26} {line}" + (f", with the right word {share(words)}" if words else ""), flush=True)
    if with_sound:
        print("  all kinds, weighted equally: refused {:.1%}, doubted {:.1%}".format(*np.mean(by_kind, axis=0)))
    if with_sound and reference.delivery.count:
        measure_drift(reference, takes, phoneset)


def measure_trimming(utterances, phoneset, random):
    checker, rows, early = TakeChecker(Reference.of((), ())), [], []
    for utterance in utterances:
        take = good_take(utterance, random, _GAIN)
        verdict = judged(checker, take, phoneset)
        has_click = any(verdict.start - RATE // 100 < at < verdict.end for at in take.clicks)
        rows.append((1000 * (take.first - verdict.start) / RATE, 1000 * (verdict.end - take.stop) / RATE, has_click))
        hasty = judged(checker, good_take(utterance, random, _GAIN, random.uniform(-0.25, -0.08)), phoneset)
        early.append(any(each.concern in (Concern.CLICK, Concern.CUT_OFF) for each in hasty.findings))
    before, after, clicks = np.transpose(rows)
    print(f"  trimming {len(rows)} takes: a click kept in {clicks.sum():.0f}; a key within speech named {share(early)}")
    for end, margins in (("before", before), ("after", after)):
        low, middle, high = np.quantile(margins, [0.05, 0.5, 0.95])
        print(
            f"    {end} the labelled speech: {middle:.0f} ms ({low:.0f} to {high:.0f}), 100 to 200 ms in "
            f"{share((margins >= 100) & (margins <= 200))}, cut into in {np.sum(margins < 0)}"
        )


def is_fit_to_test(name, utterance, is_tuning):
    """A text with * or # is passed over, since it does not tell which word was said for the sign."""
    is_in_half = zlib.crc32(name.encode()) % 2 != is_tuning
    return is_in_half and not re.search("[*#]", utterance.script.text)


def measure(project, earlier_counts, take_count, seed, only, is_tuning):
    random, rate = np.random.default_rng(seed), project.analysis_settings.rate
    names = [name for name, each in project.catalogue.records.items() if each.origin and each.sample_count < 11 * rate]
    named = {project.utterance(name): name for name in random.permutation(names)}
    utterances = [each for each in named if each.words and set(each.labels.phones) != {SILENCE}]
    # Prompts are sentences, so a corpus's single words are taken only if it has little else.
    sentences = [each for each in utterances if len(each.words) >= 4]
    pool = sentences if len(sentences) >= 60 else utterances
    tested = [each for each in pool if is_fit_to_test(named[each], each, is_tuning)][: min(take_count, len(pool) // 2)]
    rest = [each for each in dict.fromkeys([*pool, *utterances]) if each not in tested]
    print(f"{project.folder.name}:")
    if only != "faults":
        measure_trimming(pool[: 3 * take_count], project.phoneset, random)
    if only == "trimming":
        return
    random = np.random.default_rng([seed, 1])
    proper_names = frozenset().union(*(names_in(each.script.text) for each in tested))
    takes = [good_take(each, random, _GAIN) for each in tested]
    for count in earlier_counts:
        began = time.process_time()
        reference = louder(reference_from(project, rest[:count]), _GAIN)
        slips = f"{reference.slips.reliability:.0%} reliable" if reference.slips else "not checked"
        print(f" after {len(rest[:count])} recordings (words {slips}; {time.process_time() - began:.1f} s to learn):")
        measure_faults(reference, takes, project.phoneset, proper_names, random, with_sound=count == earlier_counts[-1])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("projects", type=Path, nargs="+")
    parser.add_argument("--earlier", type=int, nargs="*", default=[0, 20, 400])
    parser.add_argument("--takes", type=int, default=100)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--only", choices=["faults", "trimming"])
    parser.add_argument("--tuning", action="store_true")
    arguments = parser.parse_args()
    for path in arguments.projects:
        with built(path) as opened, one_blas_thread():
            measure(opened, arguments.earlier, arguments.takes, arguments.seed, arguments.only, arguments.tuning)
