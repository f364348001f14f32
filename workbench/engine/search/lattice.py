"""Searches a pool of candidates with one preset's weights, and keeps the best path and every cost on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.costs.join_costs import JOIN_COSTS
from workbench.engine.costs.join_terms import JoinSites, JoinTerm
from workbench.engine.preset import Preset
from workbench.engine.search.candidates import Pool
from workbench.engine.search.join_layout import lay_out
from workbench.engine.search.pruning import prune, screen
from workbench.engine.search.viterbi import Rules, Solution, Trellis, solve
from workbench.engine.targets.schemes import SCHEMES
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.voice import Voice

_SAMPLED_JOINS = 4000


@dataclass(frozen=True, eq=False)
class Path:
    """A choice of one candidate from the pool for each column. Its costs are weighted, and given for each column."""

    pool: Pool
    preset: Preset
    candidates: Ints

    @cached_property
    def joined(self) -> Bools:
        """Whether a join leads into each unit. None does if the unit follows the previous one in its recording."""
        rows = self.pool.rows[self.candidates]
        return np.append(False, rows[1:] != self.pool.ends(self.candidates)[:-1])

    @cached_property
    def sub_costs(self) -> dict[str, Floats]:
        """Each weighted sub-cost under its dotted key, such as `join.f0`. A join is charged to the unit after it."""
        pool, columns = self.pool, np.arange(len(self.candidates))
        costs = {
            f"target.{name}": weight * pool.target_cost(name)[self.candidates]
            for name, weight in self.preset.target.items()
        }
        for name, weight, term in join_terms(join_sites(pool, self.candidates), self.preset):
            costs[f"join.{name}"] = weight * term.costs(columns - 1, columns, columns) * self.joined
        return costs

    @property
    def target_costs(self) -> Floats:
        return self._sum("target.")

    @property
    def join_costs(self) -> Floats:
        return self._sum("join.")

    @property
    def local_costs(self) -> Floats:
        """Each unit's target cost plus the cost of the join into it."""
        return self._sum("")

    @property
    def total(self) -> float:
        """The sum of the local costs, each raised to the preset's exponent. This is what the search minimises."""
        return float(np.sum(self.local_costs**self.preset.search.exponent))

    @property
    def runs(self) -> int:
        """The number of unbroken stretches of recording in the path."""
        return int(self.joined.sum()) + 1

    @property
    def sources(self) -> Ints:
        """A number for each chosen unit that identifies its recording and its start there."""
        units, rows = self.pool.units, self.pool.rows[self.candidates]
        return np.asarray(units.recording[rows].astype(np.int64) << 40 | units.start[rows])

    def swapped(self, column: int, candidate: int) -> "Path":
        """Returns a copy of the path with a different candidate in one column."""
        candidates = self.candidates.copy()
        candidates[column] = candidate
        return Path(self.pool, self.preset, candidates)

    def _sum(self, prefix: str) -> Floats:
        chosen = (costs for key, costs in self.sub_costs.items() if key.startswith(prefix))
        return sum(chosen, np.zeros(len(self.candidates)))


@dataclass(frozen=True, eq=False)
class Lattice:
    """The result of one search: the best path, and all that is needed to explain it or find alternatives."""

    pool: Pool
    preset: Preset
    target_costs: Floats
    """The weighted target cost of every candidate in the pool."""
    allowed: Bools
    """Which candidates of the pool the pins and bans allow."""
    kept: Ints
    """The candidates that were left after screening and pruning. `solution` numbers them in this order."""
    solution: Solution
    path: Path
    notices: tuple[str, ...]


def search(pool: Pool, preset: Preset, allowed: Bools | None = None, required: Ints | None = None) -> Lattice:
    """Screens and prunes the candidates, and returns the lattice with the cheapest path through the rest.

    `allowed` must leave at least one candidate in each column. The candidates in `required`, if they are allowed, enter
    the search even if screening or pruning would drop them.
    """
    settings = preset.search
    allowed = np.ones(len(pool), bool) if allowed is None else allowed
    costs, weighted = np.zeros((2, len(pool)), np.float32)
    for name, weight in preset.target.items():
        costs += np.multiply(pool.target_cost(name), np.float32(weight), out=weighted)
    passed, gap, loosened = screen(pool, costs, allowed, preset.screening)
    rank = costs if preset.target or gap is None else gap
    kept = prune(pool, rank, passed, settings.candidates, settings.run_bonus)
    if required is not None:
        kept = np.union1d(kept, required[allowed[required]])

    numbers = np.full(len(pool) + 1, -1, np.int32)
    numbers[kept] = np.arange(len(kept))
    offsets = np.searchsorted(kept, pool.offsets)
    trellis = Trellis(offsets, costs[kept], numbers[pool.previous[kept]].astype(np.int64), pool.columns.needs_neighbour)
    terms = [(weight, term) for _, weight, term in join_terms(join_sites(pool, kept), preset)]
    rules = Rules(settings.exponent, join_ceiling(pool.voice, preset), settings.beam or np.inf, settings.skip_hopeless)
    solution = solve(trellis, lay_out(terms, len(kept), len(pool.columns)), rules)

    notices = []
    if loosened:
        notices.append(f"Nothing passed screening for {loosened} of {len(pool.columns)} units; it was loosened there.")
    if blocked := int(solution.scores.loosened.sum()):
        notices.append(f"No permitted join led into {blocked} of {len(pool.columns)} units; any was allowed there.")
    path = Path(pool, preset, kept[solution.path()])
    return Lattice(pool, preset, costs, allowed, kept, solution, path, tuple(notices))


def join_sites(pool: Pool, candidates: Ints) -> JoinSites:
    """Returns what the join sub-costs need to know about these candidates of a pool."""
    context = pool.targets.context[pool.columns.first]
    return JoinSites(pool.voice, pool.units, pool.rows[candidates], pool.ends(candidates), context)


def join_terms(sites: JoinSites, preset: Preset) -> list[tuple[str, float, JoinTerm]]:
    """Returns the name, weight and term of each of the preset's join sub-costs.

    The weights include the join balance.
    """
    balance = preset.search.join_balance
    return [(name, balance * weight, JOIN_COSTS[name].compute(sites)) for name, weight in preset.join.items()]


def join_ceiling(voice: Voice, preset: Preset) -> float:
    """Returns the join threshold θ, which is the highest cost that a join may have, or infinity if there is no limit.

    It is the preset's percentile of the costs of the joins that `sample_joins` draws from the corpus.
    """
    if preset.search.join_percentile >= 100:
        return float(np.inf)
    scheme = preset.units.scheme
    sites = voice.remember(("sampled joins", scheme), lambda: sample_joins(voice, scheme))
    joins = np.arange(len(sites.starts))
    costs = np.zeros(len(joins))
    for name, weight in preset.join.items():
        unweighted = voice.remember(
            ("sampled joins", scheme, name),
            lambda name=name: JOIN_COSTS[name].compute(sites).costs(joins, joins, joins),  # type: ignore[misc]
        )
        costs += preset.search.join_balance * weight * unweighted
    return float(np.percentile(costs, preset.search.join_percentile)) if len(joins) else float(np.inf)


def sample_joins(voice: Voice, scheme: str, count: int = _SAMPLED_JOINS) -> JoinSites:
    """Returns a repeatable sample of the joins that a unit scheme could make in speech.

    Each goes from one instance of a half phone to another. At a phone boundary, the two also have the same phone before
    them. `count` sets the size of the sample only roughly.
    """
    step = max(len(voice.index.first_halves) // count, 1)
    rows = np.concatenate([voice.index.rows(voice.first_rows, half, step) for half in (0, 1)])
    context = voice.units.context[rows]
    usable = SCHEMES[scheme].may_begin(context, voice.phoneset) & is_spoken(context)
    rows, context = rows[usable], context[usable].astype(np.int64)
    is_centre = context[:, Context.HALF]
    place = (context[:, Context.PHONE] * 256 + context[:, Context.LEFT] * (1 - is_centre)) * 2 + is_centre
    order = np.lexsort((np.random.default_rng(0).random(len(rows)), place))
    alike = place[order[:-1]] == place[order[1:]]
    ends, starts = rows[order[:-1][alike]], rows[order[1:][alike]]
    return JoinSites(voice, voice.units, starts, ends, voice.units.context[starts])
