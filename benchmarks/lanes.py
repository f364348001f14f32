"""Compares each kernel that uses lanes with the same work written as ordinary Numba loops, on simulated data."""

import argparse
import time
from types import FunctionType

import numba
import numpy as np

from benchmarks import plain_kernels
from workbench.dsp import cepstra, lanes
from workbench.dsp.kernel import inlined
from workbench.dsp.quantising import msvq
from workbench.dsp.waveform import repitch
from workbench.engine.costs import target_terms
from workbench.engine.costs.join_terms import JoinTerm, Metric
from workbench.engine.search import join_layout, viterbi
from workbench.engine.units import preselection
from workbench.engine.units.context import Context

UNITS, COLUMNS, WIDTH = 70_000, 80, 100
"""The half phones of about an hour of speech, those of one sentence, and the candidates for each."""
CANDIDATES = COLUMNS * WIDTH
OFFSETS = np.arange(COLUMNS + 1) * WIDTH


def floats(rng, *shape):
    return rng.random(shape, np.float32)


def writing(ours, plain, inputs, output):
    """Returns both kernels as functions without arguments that give what the kernel wrote."""

    def bound(function, into):
        return lambda: (function(*inputs, into), into)[1]

    return bound(ours, output), bound(plain, output.copy())


def mel_bands(rng):
    _, filters, spans, _ = cepstra._tables()
    inputs = floats(rng, 128, filters.shape[1]), filters, spans
    return writing(cepstra._sum_bands, plain_kernels.sum_bands, inputs, floats(rng, 128, len(filters)))


def codebook_search(rng):
    inputs = floats(rng, 500, 16), floats(rng, 16, 176), np.array([0, 128, 160, 176]), np.array([0, 14, 15, 16]), 8
    return writing(msvq._search, plain_kernels.search_codebooks, inputs, np.zeros((500, 3), np.int64))


def target_distance(rng):
    rows = rng.integers(0, UNITS, CANDIDATES)
    inputs = floats(rng, UNITS, 16), floats(rng, COLUMNS, 16), floats(rng, 16), rows, OFFSETS, floats(rng, COLUMNS)
    return writing(target_terms._distance, plain_kernels.distance, inputs, floats(rng, CANDIDATES))


def join_features(rng):
    inputs = floats(rng, UNITS, 16), rng.integers(0, UNITS, CANDIDATES), 0, floats(rng, 14), np.array([0, 16])
    inputs += (np.zeros(16, np.float32),)
    return writing(join_layout._copy_scaled, plain_kernels.copy_scaled, inputs, floats(rng, CANDIDATES, 16))


def preselecting(rng):
    """This kernel takes only `prefetch` from lanes, so its rival is the same code without it."""
    context, phones = np.zeros((UNITS, len(Context)), np.uint8), 40
    for column in (Context.PHONE, Context.LEFT, Context.RIGHT):
        context[:, column] = rng.integers(0, phones, UNITS // 2).repeat(2)
    context[1::2, Context.HALF] = context[:, Context.USABLE] = 1
    recording, within = np.divmod(np.arange(UNITS), 70)
    keys = preselection._context_keys(context)
    index = keys | recording << preselection._RECORDING | within
    columns, nearest = np.array([np.arange(COLUMNS), np.ones(COLUMNS, int)]), np.tile(np.arange(phones), (phones, 1))
    inputs = np.sort(index[0::2]), np.sort(index[1::2]), np.arange(0, UNITS, 70), context, keys, columns, nearest
    names = vars(preselection) | {"prefetch": inlined(lambda array, index: None)}
    plain = numba.njit(FunctionType(preselection._preselect.py_func.__code__, names), error_model="numpy")
    inputs += WIDTH, -1, *preselection._scratch(WIDTH), np.zeros(CANDIDATES, np.int64)
    return writing(preselection._preselect, plain, inputs, np.zeros(COLUMNS + 1, np.int64))


def search(rng, terms):
    """Both searches try every join, so that they do the same work."""
    trellis = viterbi.Trellis(OFFSETS, floats(rng, CANDIDATES), np.full(CANDIDATES, -1), np.zeros(COLUMNS, bool))
    joins, rules = join_layout.lay_out(terms, CANDIDATES, COLUMNS), viterbi.Rules(skip_hopeless=False)
    return (
        lambda: viterbi.solve(trellis, joins, rules).scores.best,
        lambda: plain_kernels.forward(OFFSETS, trellis.target, joins)[0],
    )


def feature_search(rng):
    sides = [(floats(rng, 2, CANDIDATES, width), floats(rng, width)) for width in (14, 1, 1)]
    return search(rng, [(1.0, JoinTerm(np.ones(COLUMNS), Metric.EUCLIDEAN, *both, each)) for both, each in sides])


def coded_search(rng):
    codes = rng.integers(0, 1 << 16, (2, CANDIDATES)).astype(np.uint16)
    return search(rng, [(0.01, JoinTerm(np.ones(COLUMNS), Metric.HAMMING, *codes, np.float32([41, 11, 9, 30, 200])))])


def resampling(rng):
    """The rival is the same kernel, with a loop over the taps of the interpolator."""
    marks = np.arange(1000, 41_000, 80)
    voiced = np.ones(len(marks) - 1, bool)
    chosen, places = repitch._place(marks, voiced, np.full(len(voiced), 1.02))
    inputs = floats(rng, 42_000), marks, voiced, chosen, places, repitch._interpolators(), repitch.MOST_RESAMPLED
    names = vars(repitch) | {"_between": inlined(plain_kernels.between)}
    plain = numba.njit(FunctionType(repitch._overlap_add.py_func.__code__, names), fastmath=True, error_model="numpy")
    return writing(repitch._overlap_add, plain, inputs, np.zeros(42_000, np.float32))


def best_times_s(pair, repeats):
    """Returns each function's least CPU time. They take turns, so that a busy machine slows both alike."""
    times = np.zeros((repeats, 2))
    for repeat, which in np.ndindex(times.shape):
        start = time.process_time()
        pair[which]()
        times[repeat, which] = time.process_time() - start
    return times.min(axis=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=100)
    repeats = parser.parse_args().repeats
    print(f"Lanes are {lanes.implementation.__name__}.\n")
    print("| Kernel | Lanes, µs | Plain Numba, µs | Times as fast |\n|---|---|---|---|")
    cases = mel_bands, codebook_search, preselecting, target_distance, join_features, feature_search, coded_search
    for case in (*cases, resampling):
        ours, plain = pair = case(np.random.default_rng(0))
        np.testing.assert_allclose(ours(), plain(), rtol=1e-4, atol=1e-4)
        ours_s, plain_s = best_times_s(pair, repeats)
        name = case.__name__.replace("_", " ").capitalize()
        print(f"| {name} | {ours_s * 1e6:.0f} | {plain_s * 1e6:.0f} | {plain_s / ours_s:.1f} |", flush=True)


if __name__ == "__main__":
    main()
