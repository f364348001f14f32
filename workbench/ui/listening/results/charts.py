"""The plots of one scale's results."""

from collections.abc import Callable

from workbench.listening.analysis.costs import COSTS, RatedStimulus
from workbench.listening.analysis.outcomes import SHARES
from workbench.listening.analysis.results import Results
from workbench.listening.analysis.summary import Summary
from workbench.listening.analysis.verdict import measure_name
from workbench.listening.model import Kind
from workbench.ui.plots import Plot
from workbench.ui.theme import SERIES, colours
from workbench.ui.widgets import tooltip

MEANS, Z_SCORES, SHARES_OF_ANSWERS = "Means", "Means, z-scored", "Shares of answers"
_SYMBOLS = ("o", "s", "t1", "d", "t", "p", "star")
_FEWEST_ROWS = 3
"""A chart of fewer bars keeps room for this many, or one bar would fill it."""


def charts_for(kind: str) -> list[str]:
    if kind in SHARES:
        return [SHARES_OF_ANSWERS, MEANS]
    return [MEANS, Z_SCORES, *([SHARES_OF_ANSWERS] if kind == Kind.COMPARISON else [])]


def draw_means(plot: Plot, summary: Summary, scale: str, is_z_scored: bool) -> None:
    systems = [each for each in summary.systems if each.scale == scale]
    systems.sort(key=lambda each: each.mean, reverse=summary.kind != Kind.TYPING)
    measure = "z-score within each listener" if is_z_scored else measure_name(summary.kind, scale)
    plot.name_axes(measure, "", "Means with 95% intervals")
    plot.name_ticks("left", [each.system for each in systems])
    if is_z_scored or summary.kind in (*SHARES, Kind.COMPARISON):
        level = 50 if summary.kind in SHARES else 0
        plot.line([level, level], [-0.5, len(systems) - 0.5], colours().line)
    spans = [
        (each.z_mean or 0.0, each.z_low, each.z_high) if is_z_scored else (each.mean, each.low, each.high)
        for each in systems
    ]
    plot.intervals(spans, colours().accent)


def draw_shares(plot: Plot, summary: Summary, scale: str) -> None:
    pairs, theme = [pair for pair in summary.pairs if pair.scale == scale], colours()
    if summary.kind == Kind.ABX:
        plot.name_axes("Answers (%)", "", "Right answers in blue, wrong ones in orange")
        plot.item.getAxis("left").setTicks([[(at, f"{pair.a[:22]} / {pair.b[:22]}") for at, pair in enumerate(pairs)]])
    else:
        ties = "; grey for neither" if any(pair.ties for pair in pairs) else ""
        plot.name_axes("Answers (%)", "", f"Answers for each side{ties}")
        plot.name_ticks("left", [pair.a for pair in pairs])
        plot.name_ticks("right", [pair.b for pair in pairs])
    plot.bars([100.0] * len(pairs), theme.warning, thickness=0.6)
    plot.bars([100 - 100 * (pair.losses or 0) / pair.n for pair in pairs], theme.line, thickness=0.6)
    plot.bars([100 * (pair.wins or 0) / pair.n for pair in pairs], theme.accent, thickness=0.6)
    plot.line([50, 50], [-0.6, len(pairs) - 0.4], theme.text)
    spare = max(_FEWEST_ROWS - len(pairs), 0) / 2
    plot.item.setYRange(-0.6 - spare, len(pairs) - 0.4 + spare, padding=0)


def draw_costs(plot: Plot, results: Results, scale: str, cost: str, pick: Callable[[RatedStimulus], None]) -> None:
    rated = [each for each in results.stimuli if each.scale == scale]
    found = next((each for each in results.correlations if (each.cost, each.scale) == (cost, scale)), None)
    title = "Too little to correlate"
    if found and found.pearson is not None:
        title = f"Pearson {found.pearson:.2f}, Spearman {found.spearman or 0:.2f}, {found.n} stimuli"
    plot.name_axes(COSTS[cost], measure_name(results.summary.kind, scale), title)
    named = {}
    for number, system in enumerate(sorted({each.stimulus.system for each in rated})):
        own = [each for each in rated if each.stimulus.system == system]
        named[system] = dots = plot.dots(
            [each.stimulus.costs[cost] for each in own],
            [each.score for each in own],
            SERIES[number % len(SERIES)],
            size=9,
            symbol=_SYMBOLS[number % len(_SYMBOLS)],
            data=own,
            hoverable=True,
            hoverSize=13,
            tip=None,
        )
        dots.sigClicked.connect(lambda _, points, event: pick(points[0].data()))
        dots.sigHovered.connect(lambda _, points, event: plot.setToolTip(_tip(points[0].data()) if len(points) else ""))
    plot.legend(named)


def _tip(rated: RatedStimulus) -> str:
    return tooltip(f"{rated.stimulus.system}: {rated.text}\nClick to open its lattice.")
