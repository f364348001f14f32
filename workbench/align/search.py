"""Viterbi search through a network, in a band of nodes that follows the best paths."""

import numpy as np

from workbench.align.acoustics import Acoustics, Heard, log_likelihood
from workbench.align.network import Network
from workbench.align.states import States
from workbench.arrays import Array, Bools, Floats, Ints
from workbench.dsp.kernel import kernel

BEAM = 1500.0
_TRACE_BYTES = 160_000_000
_NARROWEST_BAND = 200
_STAYED = 255


def best_path(
    acoustics: Acoustics, heard: Heard, network: Network, windows: Ints | None = None, beam: float = BEAM
) -> Ints | None:
    """The node at each frame, or None if there are too few frames.

    `windows` is (nodes, 2): the first and last frame at which each node may be used.
    """
    frame_count, node_count = len(heard.observed), len(network.node_states)
    to_go, reach = np.full(node_count, frame_count, np.int64), np.arange(node_count + 1)
    to_go[network.finals] = 0
    _look_ahead(network.first_arcs, network.sources, to_go, reach)
    # A path that could no longer reach the end is dropped at once, so the beam never keeps only such paths.
    earliest: Ints = np.zeros(node_count, np.int64)
    latest: Ints = frame_count - 1 - to_go
    if windows is not None:
        earliest, latest = windows[:, 0].copy(), np.minimum(latest, windows[:, 1])
    band = min(node_count, max(_TRACE_BYTES // max(frame_count, 1), _NARROWEST_BAND))
    gaussians = acoustics.gaussians(network.states)
    path, is_pause = np.empty(frame_count, np.int64), network.states.are_plain_pause
    found = frame_count > 0 and _viterbi(
        heard.observed,
        heard.pause_scores,
        gaussians.means,
        gaussians.precisions,
        gaussians.log_peaks,
        is_pause,
        _first_alike(acoustics, network.states, is_pause)[network.node_states],
        network.first_arcs,
        network.sources,
        network.costs,
        reach,
        earliest,
        latest,
        beam,
        band,
        np.full((2, node_count + 1), -np.inf),
        np.empty(len(is_pause)),
        np.full(len(is_pause), -1),
        np.empty(frame_count * band + node_count, np.uint8),
        path,
    )
    return path if found else None


def _first_alike(acoustics: Acoustics, states: States, is_pause: Bools) -> Ints:
    """Returns, for each state, the first one with the same Gaussian. A frame is then scored once for all of them."""
    rows = 3 * states.phones + states.parts
    shifts = acoustics.shift_rows[rows, states.contexts].astype(np.int64)
    keys = np.where(is_pause, -1, shifts * len(acoustics.shift_rows) + rows)
    _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return np.asarray(firsts[kinds])


def phones_along(network: Network, path: Ints) -> tuple[Ints, Ints]:
    """The phones spoken, and the frames that part them."""
    places = network.node_places[path]
    edges = np.concatenate([[0], np.flatnonzero(places[1:] != places[:-1]) + 1, [len(path)]])
    return network.phones[places[edges[:-1]]], edges


@kernel
def _look_ahead(first_arcs: Ints, sources: Ints, to_go: Ints, reach: Ints) -> None:
    """Fills in the fewest steps from each node to the end, and the furthest node one step on from the first `n`."""
    for node in range(len(to_go) - 1, -1, -1):
        for arc in range(first_arcs[node], first_arcs[node + 1]):
            source = sources[arc]
            reach[source + 1] = max(reach[source + 1], node + 1)
            if source >= 0:
                to_go[source] = min(to_go[source], to_go[node] + 1)
    for node in range(len(to_go)):
        reach[node + 1] = max(reach[node + 1], reach[node])


@kernel
def _viterbi(
    observed: Floats,
    pause_scores: Floats,
    means: Floats,
    precisions: Floats,
    log_peaks: Floats,
    is_pause: Bools,
    node_states: Ints,
    first_arcs: Ints,
    sources: Ints,
    costs: Floats,
    reach: Ints,
    earliest: Ints,
    latest: Ints,
    beam: float,
    band: int,
    totals: Floats,
    emissions: Floats,
    scored_at: Ints,
    trace: Array,
    path: Ints,
) -> bool:
    """Column `n + 1` of `totals` is for node `n`, and column 0 for the start.

    Until the way back, `path` holds where each frame's node 0 would lie in `trace`. `emissions` holds each state's
    score for the frame `scored_at`. Unsigned indices spare the check for negative ones.
    """
    scores, fresh = totals[0], totals[1]
    scores[0] = 0.0
    low = high = used = leader = 0
    for frame in range(len(observed)):
        high = min(reach[high], low + band)
        path[frame] = used - low
        used += high - low
        top, traced = -np.inf, path[frame]
        for node in range(low, high):
            here, after = np.uint64(node), np.uint64(node + 1)
            best, choice, first_arc = scores[after], _STAYED, first_arcs[here]
            for arc in range(first_arc, first_arcs[after]):
                arriving = scores[np.uint64(sources[np.uint64(arc)] + 1)] - costs[np.uint64(arc)]
                if arriving > best:
                    best, choice = arriving, arc - first_arc
            trace[np.uint64(traced + node)] = choice
            if best == -np.inf or frame < earliest[here] or frame > latest[here]:
                fresh[after] = -np.inf
                continue
            row = node_states[here]
            state = np.uint64(row)
            if scored_at[state] != frame:
                scored_at[state] = frame
                if is_pause[state]:
                    emissions[state] = pause_scores[frame]
                else:
                    emissions[state] = log_likelihood(observed, frame, means, precisions, log_peaks, row)
            fresh[after] = total = best + emissions[state]
            if total > top:
                top, leader = total, node
        if top == -np.inf:
            return False
        scores[0] = -np.inf
        first, last, rear = leader, leader, leader - band // 2 if high - low == band and band < len(latest) else 0
        for node in range(low, high):
            after = np.uint64(node + 1)
            if fresh[after] > top - beam and node >= rear:
                scores[after], first, last = fresh[after], min(first, node), max(last, node)
            else:
                scores[after] = -np.inf
        low, high = first, last + 1
    for frame in range(len(observed) - 1, -1, -1):
        choice = trace[path[frame] + leader]
        path[frame] = leader
        if choice != _STAYED:
            leader = sources[first_arcs[leader] + choice]
    return True
