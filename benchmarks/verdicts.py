"""How many planted bad takes are refused and how many good ones, how well takes are trimmed, and how long it takes.

python -m benchmarks.verdicts PROJECT... [--earlier 0 20 400] [--takes 100] [--seed 1]

A voice of up to 100 earlier recordings is built afresh from their sound and text alone. A larger one keeps the
project's labels. The takes are other recordings, which the models never learn from. Faults of sound and drift are
planted only for the last of the voices.
"""

import argparse
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.building import built
from benchmarks.planted_takes import DRIFTS, FAULTS, RATE, good_take
from workbench.formats.wav_file import write_wav
from workbench.progress import one_blas_thread
from workbench.project.project import Project
from workbench.project.takes.checking.drift import RECENT_COUNT
from workbench.project.takes.checking.reference import Reference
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


def judged(checker, take, phoneset):
    return checker.judge(take.samples.astype(np.float32), RATE, take.words, phoneset, take.keys_s)


def share(flags):
    return f"{100 * np.mean(flags):3.0f}%" if len(flags) else "none"


def measure_faults(reference, takes, phoneset, random, with_sound):
    verdicts, times, checker = [], [], TakeChecker(reference)
    for take in [takes[0], *takes]:
        began = time.perf_counter(), time.process_time()
        verdicts.append(judged(checker, take, phoneset))
        times.append((time.perf_counter() - began[0], time.process_time() - began[1]))
    verdicts, (wall_s, cpu_s) = verdicts[1:], np.transpose(times[1:])
    said = Counter(f"{each.concern}{'!' * each.refuses}" for verdict in verdicts for each in verdict.findings)
    print(f"  good takes refused: {sum(each.is_refused for each in verdicts)} of {len(takes)}; findings {dict(said)}")
    print(f"  a verdict: median {np.median(wall_s):.2f} s, slowest {wall_s.max():.2f} s ({cpu_s.max():.2f} s of CPU)")
    texts = [take.words for take in takes]
    for name, (plant, concern) in FAULTS.items():
        if concern != Concern.WORDS and not with_sound:
            continue
        planted = [each for take in takes if (each := plant(take, random, texts))]
        found = [judged(TakeChecker(reference), each, phoneset) for each in planted]
        named = [[each for each in verdict.findings if each.concern == concern] for verdict in found]
        line = f"refused {share([each.is_refused for each in found])}, named {share([bool(each) for each in named])}"
        words = [own[0].word in take.changed for take, own in zip(planted, named, strict=True) if own and take.changed]
        print(f"  {name:26} {line}" + (f", with the right word {share(words)}" if words else ""), flush=True)
    for name, (change, concern) in DRIFTS.items() if reference.delivery.count and with_sound else ():
        checker, changed = TakeChecker(reference), [change(take) for take in takes[:34]]
        found = [judged(checker, take, phoneset) for take in changed][RECENT_COUNT - 1 :]
        advised = [any(each.concern == concern for each in verdict.findings) for verdict in found]
        print(f"  {name:26} advised {share(advised)}, refused {share([each.is_refused for each in found])}")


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


def measure(project, earlier_counts, take_count, seed):
    random, rate = np.random.default_rng(seed), project.analysis_settings.rate
    names = [name for name, each in project.catalogue.records.items() if each.origin and each.sample_count < 11 * rate]
    utterances = [project.utterance(name) for name in random.permutation(names)]
    utterances = [each for each in utterances if each.words and set(each.labels.phones) != {SILENCE}]
    # Prompts are sentences, so a corpus's single words are taken only if it has little else.
    sentences = [each for each in utterances if len(each.words) >= 4]
    pool = sentences if len(sentences) >= 60 else utterances
    tested = pool[: min(take_count, len(pool) // 2)]
    rest = [each for each in dict.fromkeys([*pool, *utterances]) if each not in tested]
    print(f"{project.folder.name}:")
    measure_trimming(pool[: 3 * take_count], project.phoneset, random)
    takes = [good_take(each, random, _GAIN) for each in tested]
    for count in earlier_counts:
        began = time.process_time()
        reference = louder(reference_from(project, rest[:count]), _GAIN)
        slips = f"{reference.slips.reliability:.0%} reliable" if reference.slips else "not checked"
        print(f" after {len(rest[:count])} recordings (words {slips}; {time.process_time() - began:.1f} s to learn):")
        measure_faults(reference, takes, project.phoneset, random, with_sound=count == earlier_counts[-1])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("projects", type=Path, nargs="+")
    parser.add_argument("--earlier", type=int, nargs="*", default=[0, 20, 400])
    parser.add_argument("--takes", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for path in arguments.projects:
        with built(path) as opened, one_blas_thread():
            measure(opened, arguments.earlier, arguments.takes, arguments.seed)
