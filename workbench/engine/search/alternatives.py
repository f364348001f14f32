"""Finds paths other than the best one: the best path through a given candidate, and the runners-up."""

from dataclasses import dataclass

import numpy as np

from workbench.engine.search.lattice import Lattice, Path, join_ceiling, join_sites, join_terms, search
from workbench.engine.units.context import is_spoken


@dataclass(frozen=True, eq=False)
class WhyNot:
    """Explains why a candidate was not chosen, by comparing the best path through it with the chosen path."""

    path: Path
    """The best path through the candidate."""
    extra: float
    """How much more that path costs than the chosen one. If negative, pruning or a pin kept a better path out."""
    differences: dict[str, float]
    """The share of each sub-cost in `extra`, the largest first."""
    needs_forbidden_join: bool


def why_not(lattice: Lattice, candidate: int) -> WhyNot:
    """Returns how the best path changes when `candidate` is forced into its column."""
    pool = lattice.pool
    column, allowed = pool.column[candidate], lattice.allowed.copy()
    allowed[slice(*pool.offsets[column : column + 2])] = False
    allowed[candidate] = True
    forced = search(pool, lattice.preset, allowed, required=lattice.kept)
    theirs, ours = contributions(forced.path), contributions(lattice.path)
    differences = sorted(((key, theirs[key] - ours[key]) for key in ours), key=lambda item: -abs(item[1]))
    loosened = (each.solution.scores.loosened.sum() for each in (forced, lattice))
    return WhyNot(
        forced.path, forced.path.total - lattice.path.total, dict(differences), next(loosened) > next(loosened)
    )


def contributions(path: Path) -> dict[str, float]:
    """Returns how much of the path's total cost is due to each sub-cost, by dotted key.

    Where a unit's cost is raised to a power, the result is shared among its sub-costs in proportion to their sizes.
    """
    boost = path.local_costs ** (path.preset.search.exponent - 1)
    return {key: float(costs @ boost) for key, costs in path.sub_costs.items()}


def runners_up(lattice: Lattice, count: int) -> list[Path]:
    """Returns up to `count` of the cheapest detours from the best path, each of which rejoins it at a different column.

    A detour whose last differing unit is a pause is left out, as it might only swap one silence for another.
    """
    pool, preset, kept, solution = lattice.pool, lattice.preset, lattice.kept, lattice.solution
    trellis, scores, best = solution.trellis, solution.scores, solution.path()
    sources = np.arange(trellis.offsets[-2])
    into = pool.column[kept[sources]] + 1
    is_join = trellis.previous[best[into]] != sources
    joins = np.zeros(len(sources))
    for _, weight, term in join_terms(join_sites(pool, kept), preset):
        joins += weight * term.costs(sources, best[into], into) * is_join
    totals = np.where(is_join, scores.leaving[sources], scores.best[sources])
    totals = totals + (trellis.target[best[into]] + joins) ** preset.search.exponent
    must_continue = trellis.needs_neighbour & np.append(lattice.path.joined[1:], False)
    is_pause = ~is_spoken(pool.targets.context[pool.columns.first])
    with np.errstate(invalid="ignore"):
        extra = totals - totals[best[into - 1]]
    barred = (sources == best[into - 1]) | is_pause[into - 1] | (is_join & must_continue[into])
    extra[barred | (joins > join_ceiling(pool.voice, preset))] = np.inf

    paths: list[Path] = []
    used = set()
    for source in np.argsort(extra, kind="stable")[: 50 * count].tolist():
        column = int(into[source])
        if np.isfinite(extra[source]) and column not in used and len(paths) < count:
            used.add(column)
            detour = solution.path_to(column - 1, source, bool(is_join[source]))
            paths.append(Path(pool, preset, kept[np.append(detour, best[column:])]))
    return paths
