"""Everything that a test's answers show, and its forms as text, JSON and CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from workbench.formats.ratings import write_ratings
from workbench.listening.analysis.costs import COSTS, Correlation, RatedStimulus, correlations, rated_stimuli
from workbench.listening.analysis.outcomes import SHARES
from workbench.listening.analysis.replies import Replies, replies_of
from workbench.listening.analysis.scoring import ratings_of
from workbench.listening.analysis.summary import Summary, summarise
from workbench.listening.analysis.verdict import measure_name, method, notes, p_text, verdict
from workbench.listening.model import Answer, Kind, Listener, ListeningTest
from workbench.progress import Progress, silent


@dataclass(frozen=True)
class Results:
    summary: Summary
    stimuli: tuple[RatedStimulus, ...] = ()
    correlations: tuple[Correlation, ...] = ()
    replies: Replies = field(default_factory=Replies)

    def as_json(self) -> dict[str, Any]:
        summary = self.summary
        return {
            "kind": summary.kind or None,
            "verdict": verdict(summary),
            "method": method(summary.kind),
            "notes": list(notes(summary)),
            "empty_scores": summary.ratings.empty_scores,
            "systems": [asdict(each) for each in summary.systems],
            "pairs": [asdict(each) for each in summary.pairs],
            "listeners": [asdict(each) for each in summary.listeners],
            "correlations": [asdict(each) for each in self.correlations],
            **(self.replies.as_json() if self.replies.questions else {}),
        }

    def as_text(self) -> str:
        summary = self.summary
        parts = ["\n".join([verdict(summary), *notes(summary)])]
        parts += [_aligned(table) for table in self._tables() if len(table) > 1]
        return "\n\n".join([*parts, method(summary.kind)])

    def write_csv(self, path: Path) -> None:
        write_ratings(path, self.summary.ratings, {each.listener: each.included for each in self.summary.listeners})

    def _tables(self) -> Iterator[list[list[str]]]:
        summary = self.summary
        for scale in summary.scales:
            yield [["System", "n", measure_name(summary.kind, scale), "95% interval", "z-score", "95% interval"]] + [
                [
                    *(each.system, str(each.n), _number(each.mean), span(each.low, each.high)),
                    *(_number(each.z_mean), span(each.z_low, each.z_high)),
                ]
                for each in summary.systems
                if each.scale == scale
            ]
            yield [["A", "B", estimate_name(summary.kind), "95% interval", "p", "Exact binomial p"]] + [
                [
                    each.a,
                    each.b,
                    _number(each.estimate),
                    span(each.low, each.high),
                    *map(p_text, (each.p, each.p_binomial)),
                ]
                for each in summary.pairs
                if each.scale == scale
            ]
            yield [["Score against", "Stimuli", "Pearson", "Spearman"]] + [
                [COSTS[each.cost], str(each.n), _number(each.pearson), _number(each.spearman)]
                for each in self.correlations
                if each.scale == scale
            ]
        yield [["Listener", "Counts", "Screening"]] + [
            [each.listener, "yes" if each.included else "no", "; ".join(each.reasons)]
            for each in summary.listeners
            if each.reasons or not each.included
        ]
        tallies = [[each.text, self.replies.tally(at)] for at, each in enumerate(self.replies.questions)]
        if any(tally for _, tally in tallies):
            yield [["Question", "Replies of the listeners who count"], *tallies]
        titles, *rows = self.replies.as_table()
        yield [["Listener", "Counts", *titles[2:]], *rows]


def results_of(
    test: ListeningTest,
    listeners: Sequence[Listener],
    answers: Sequence[Answer],
    progress: Progress = silent,
    keep_all: bool = False,
) -> Results:
    summary = summarise(ratings_of(test.design, listeners, answers), progress, keep_all)
    stimuli = tuple(rated_stimuli(test, summary))
    replies = replies_of(test.design.questions, listeners, summary.listeners)
    return Results(summary, stimuli, tuple(correlations(stimuli)), replies)


def estimate_name(kind: str) -> str:
    return "Right (%)" if kind == Kind.ABX else "For A (%)" if kind in SHARES else "A - B"


def span(low: float | None, high: float | None) -> str:
    return "" if low is None else f"{_number(low)} to {_number(high)}"


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:z.2f}"


def _aligned(table: Sequence[Sequence[str]]) -> str:
    """Without the columns that are empty below their title."""
    columns = [[" ".join(cell.split()) for cell in column] for column in zip(*table, strict=True) if any(column[1:])]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))
