"""The rivals in the `lanes` benchmark: ordinary Numba loops, arranged so that the compiler can vectorise them."""

import numpy as np

from workbench.dsp.kernel import inlined, kernel
from workbench.engine.costs.join_terms import FAR_BITS


@kernel
def sum_bands(parts, filters, spans, bands):
    for frame in range(len(parts)):
        for band in range(len(filters)):
            power = np.float32(1e-9)
            for at in range(np.uint64(spans[band, 0]), np.uint64(spans[band, 1])):
                power += parts[frame, at] * parts[frame, at] * filters[band, at]
            bands[frame, band] = power


@kernel
def distance(sound, wanted, squares, rows, offsets, scales, costs):
    for target in range(len(scales)):
        for pair in range(np.uint64(offsets[target]), np.uint64(offsets[target + 1])):
            row, summed = np.uint64(rows[pair]), np.float32(0)
            for feature in range(16):
                gap = sound[row, feature] - wanted[target, feature]
                summed += squares[feature] * gap * gap
            costs[pair] = scales[target] * np.sqrt(summed)


@kernel
def copy_scaled(source, rows, first, weights, place, _padded, into):
    start, skipped, count = np.uint64(place[0]), np.uint64(first), np.uint64(len(weights))
    for candidate in range(len(into)):
        row = np.uint64(rows[candidate])
        for feature in range(count):
            into[candidate, start + feature] = source[row, skipped + feature] * weights[feature]
        for feature in range(start + count, np.uint64(place[1])):
            into[candidate, feature] = 0


@inlined
def _stage_costs(by_feature, rest, groups, first, stop, squares, costs):
    low, high = np.uint64(first), np.uint64(stop)
    for vector in range(low, high):
        costs[vector] = squares[vector] = 0
    for group in range(len(groups) - 1):
        for feature in range(np.uint64(groups[group]), np.uint64(groups[group + 1])):
            value = rest[feature]
            for vector in range(low, high):
                gap = by_feature[feature, vector] - value
                squares[vector] += gap * gap
        for vector in range(low, high):
            costs[vector] += np.sqrt(squares[vector])
            squares[vector] = 0


@kernel
def search_codebooks(points, by_feature, stages, groups, survivors, indices):
    features, size = by_feature.shape
    rest, costs = np.empty(features, np.float32), np.empty(size, np.float32)
    squares = np.empty(size, np.float32)
    least = np.empty(survivors, np.float32)
    # A survivor is its place among the last stage's survivors × size + its own vector.
    kept = np.zeros((len(stages) - 1, survivors), np.int32)
    for point in range(len(points)):
        alive = 1
        for stage in range(len(kept)):
            parents, alive = alive, 0
            room = survivors if stage + 1 < len(kept) else 1
            for parent in range(parents):
                for feature in range(features):
                    rest[feature] = points[point, feature]
                place = parent
                for earlier in range(stage - 1, -1, -1):
                    place, vector = divmod(kept[earlier, place], size)
                    for feature in range(features):
                        rest[feature] -= by_feature[feature, np.uint64(vector)]
                _stage_costs(by_feature, rest, groups, stages[stage], stages[stage + 1], squares, costs)
                for vector in range(stages[stage], stages[stage + 1]):
                    cost = costs[np.uint64(vector)]
                    if alive < room or cost < least[room - 1]:
                        alive = min(alive + 1, room)
                        at = alive - 1
                        while at > 0 and cost < least[at - 1]:
                            least[at], kept[stage, at] = least[at - 1], kept[stage, at - 1]
                            at -= 1
                        least[at], kept[stage, at] = cost, parent * size + vector
        place = 0
        for stage in range(len(kept) - 1, -1, -1):
            place, vector = divmod(kept[stage, place], size)
            indices[point, stage] = vector - stages[stage]


@inlined
def _set_bits(byte):
    pairs = np.uint8(byte - (byte >> 1 & 0x55))
    fours = np.uint8((pairs & 0x33) + (pairs >> 2 & 0x33))
    return np.uint8(fours + (fours >> 4) & 15)


@kernel
def forward(offsets, target, joins):
    """Returns the best scores and predecessors of a Viterbi search with Euclidean or coded joins and no other rules."""
    best, back = target.copy(), np.zeros(len(target), np.int32)
    best[: offsets[1]] -= best[: offsets[1]].min()
    low_weight, high_weight, third_weight, far = joins.code_steps
    for column in range(1, len(offsets) - 1):
        first, stop = offsets[column], offsets[column + 1]
        after, codes = joins.after[first:stop].T.copy(), joins.codes_after[:, first:stop].copy()
        count, scores, sources = stop - first, best[first:stop], back[first:stop]
        costs, squares = np.empty(count, np.float32), np.zeros(count, np.float32)
        scores[:] = np.inf
        for source in range(offsets[column - 1], first):
            costs[:] = best[source] + joins.constant[column]
            for group in range(len(joins.groups)):
                for feature in range(np.uint64(joins.groups[group, 0]), np.uint64(joins.groups[group, 1])):
                    value = joins.before[source, feature]
                    for at in range(count):
                        gap = after[feature, at] - value
                        squares[at] += gap * gap
                weight = joins.weights[column, group]
                for at in range(count):
                    costs[at] += weight * np.sqrt(squares[at])
                    squares[at] = 0
            if len(codes):
                both, third, step = (
                    joins.codes_before[0, source],
                    joins.codes_before[1, source],
                    joins.code_scale[column],
                )
                for at in range(count):
                    different = codes[0, at] ^ both
                    low, high = _set_bits(np.uint8(different)), _set_bits(np.uint8(different >> 8))
                    near = (
                        low * low_weight + high * high_weight + _set_bits(np.uint8(codes[1, at] ^ third)) * third_weight
                    )
                    costs[at] += step * np.float32(np.int16(near) if low < FAR_BITS else far)
            for at in range(count):
                sources[at] = np.int32(source) if costs[at] < scores[at] else sources[at]
                scores[at] = min(scores[at], costs[at])
        scores += target[first:stop]
        scores -= scores.min()
    return best, back


def between(samples, position, interpolators):
    steps = np.uint64(position * 128 + 0.5)
    first, phase, value = steps // np.uint64(128) - np.uint64(7), steps % np.uint64(128), np.float32(0)
    for tap in range(16):
        value += samples[first + np.uint64(tap)] * interpolators[phase, np.uint64(tap)]
    return value
