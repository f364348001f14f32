"""Quantised joins against exact ones: size, distortion, correlation, speed, and the balance against target costs."""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.building import built
from workbench.dsp.quantising.msvq import train_in_turn, train_jointly
from workbench.engine.costs import join_codes
from workbench.engine.costs.join_terms import STAGE_BITS, code_costs
from workbench.engine.derived import DerivedData
from workbench.engine.pipeline import Request, make_plan
from workbench.engine.preparation import find_candidates
from workbench.engine.preset import builtin_preset
from workbench.engine.search import lattice
from workbench.engine.search.join_layout import lay_out
from workbench.engine.search.viterbi import Rules, solve
from workbench.engine.storage.export import for_export
from workbench.formats.sentences import read_sentences
from workbench.progress import silent


def quickest(work, items, repeats=7):
    """The sum over the items of the least time that each takes, which other programs disturb least."""

    def once(item):
        start = time.perf_counter()
        work(item)
        return time.perf_counter() - start

    return sum(min(once(item) for _ in range(repeats)) for item in items)


def training(voice):
    numbers = np.arange(len(voice.names))
    seen, unseen = (join_codes.examples_of(voice, numbers[chosen]) for chosen in (numbers % 5 > 0, numbers % 5 == 0))
    arguments = seen.points, STAGE_BITS, join_codes.GROUPS, join_codes.ROUNDS
    in_turn, joint = train_in_turn(*arguments), train_jointly(*arguments)
    print(
        f"held-out distortion: stage by stage {in_turn.distortion(unseen.points, 1):.4f}, "
        f"the same with M-best search {in_turn.distortion(unseen.points):.4f}, "
        f"joint {joint.distortion(unseen.points):.4f}"
    )
    switched = joint.reordered(join_codes.switched_labels(joint.encode(seen.points), seen))
    for name, quantiser in (("before", joint), ("after", switched)):
        weights = join_codes.fit_weights(join_codes.pack(quantiser.encode(seen.points)), seen)
        codes = join_codes.pack(quantiser.encode(unseen.points))
        costs = weights[-1] * code_costs(codes[unseen.ends] ^ codes[unseen.starts], weights)
        print(
            f"{name} switching: held-out correlation {np.corrcoef(costs, unseen.costs)[0, 1]:.3f}, "
            f"mean {costs.mean():.2f} (exact {unseen.costs.mean():.2f}), weights {weights[:-1]} × {weights[-1]:.4f}"
        )


def search_times(pools, preset):
    """Nanoseconds per join evaluation in the kernel, and milliseconds per sentence for the whole search."""
    rules, problems, evaluations = Rules(skip_hopeless=preset.search.skip_hopeless), [], 0
    for pool in pools:
        found = lattice.search(pool, preset)
        terms = [term[1:] for term in lattice.join_terms(lattice.join_sites(pool, found.kept), preset)]
        problems.append((found.solution.trellis, lay_out(terms, len(found.kept), len(pool.columns)), rules))
        evaluations += found.solution.evaluations
    kernel_s = quickest(lambda problem: solve(*problem), problems)
    return 1e9 * kernel_s / evaluations, 1e3 * quickest(lambda pool: lattice.search(pool, preset), pools) / len(pools)


def speed(pools, exact, coded):
    for candidates in (coded.search.candidates, 200):
        for skip in (False, True):
            changes = {"search.candidates": candidates, "search.skip_hopeless": skip}
            (slow, slow_ms), (fast, fast_ms) = (search_times(pools, each.changed(changes)) for each in (exact, coded))
            print(
                f"{candidates} candidates, skip_hopeless {skip}: {slow:.3f} against {fast:.3f} ns a join "
                f"({slow / fast:.1f}x); whole search {slow_ms:.2f} against {fast_ms:.2f} ms ({slow_ms / fast_ms:.1f}x)"
            )


def balance(pools, exact, coded):
    def exact_cost(preset):
        return sum(lattice.Path(pool, exact, lattice.search(pool, preset).path.candidates).total for pool in pools)

    least = exact_cost(exact)
    print(
        f"exact cost of the path, over the least: no codes {exact_cost(coded.changed({'join.codes': 0})) / least:.4f}"
    )
    for value in (0.6, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2):
        print(f"  balance {value}: {exact_cost(coded.changed({'search.join_balance': value})) / least:.4f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("--sentences", type=Path, default=Path(__file__).with_name("sentences.txt"))
    options = parser.parse_args()
    exact, coded = builtin_preset("plain"), builtin_preset("msvq")
    with built(options.corpus) as project:
        voice = replace(project.voice(), derived=DerivedData())
        training(voice)
        for name in ("first use", "after an edit or a restart"):
            voice, start = replace(voice), time.perf_counter()
            join_codes.prepare_codes(voice, silent)
            print(f"{name}: {time.perf_counter() - start:.3f} s")
        exported = for_export(voice, coded, True)
        size, rows = sum(array.nbytes for array in exported.extras.values()), len(exported.voice.units)
        print(f"{size:,} bytes for {rows:,} boundaries: {size / rows:.4f} each")
        requests = [Request(text) for text in read_sentences(options.sentences)[:40]]
        pools = [find_candidates(voice, make_plan(voice, each, exact), exact) for each in requests]
        speed(pools, exact, coded)
        balance(pools, exact, coded)


if __name__ == "__main__":
    main()
