"""The JSON report of which units a text was spoken with, and what they cost."""

from typing import Any

import numpy as np

from workbench.engine.search.candidates import source_of
from workbench.engine.timing import times_of
from workbench.engine.waveform.synthesis import Synthesis


class Report:
    """Collects the words, marks, units, costs and notices of the sentences in one sound file."""

    def __init__(self) -> None:
        self._units: list[dict[str, Any]] = []
        self._words: list[dict[str, Any]] = []
        self._marks: list[dict[str, Any]] = []
        self._notices: list[str] = []
        self._seconds = 0.0
        self._runs = self._evaluations = 0

    def add(self, synthesis: Synthesis) -> None:
        """Adds a sentence, which is taken to begin where the previous one ended."""
        path, times_s, rate = synthesis.path, self._seconds + synthesis.unit_bounds_s, synthesis.rate
        target_costs, join_costs = path.target_costs, path.join_costs
        for column, candidate in enumerate(path.candidates.tolist()):
            source = source_of(path.pool, candidate)
            self._units.append(
                {
                    "name": path.pool.name(column),
                    "utterance": source.utterance,
                    "source_start": source.start / rate,
                    "source_end": source.end / rate,
                    "start": float(times_s[column]),
                    "end": float(times_s[column + 1]),
                    "target_cost": float(target_costs[column]),
                    "join_cost": float(join_costs[column]),
                    "sub_costs": {key: round(float(costs[column]), 5) for key, costs in path.sub_costs.items()},
                }
            )
        words, marks = times_of(synthesis)
        self._words += [
            {
                "text": word.text,
                "start": self._seconds + word.start_s,
                "end": self._seconds + word.end_s,
                "text_start": word.text_start,
                "text_end": word.text_end,
            }
            for word in words
        ]
        self._marks += [{"name": mark.name, "time": self._seconds + mark.time_s} for mark in marks]
        self._seconds += synthesis.duration_s
        self._runs += path.runs
        self._evaluations += synthesis.lattice.solution.evaluations
        self._notices += synthesis.notices

    def as_json(self) -> dict[str, Any]:
        local = np.array([unit["target_cost"] + unit["join_cost"] for unit in self._units] or [0.0])
        return {
            "seconds": self._seconds,
            "runs": self._runs,
            "units_per_run": len(self._units) / max(self._runs, 1),
            "join_evaluations": self._evaluations,
            "cost": {"average": local.mean(), "rms": float(np.sqrt(np.mean(local**2))), "max": local.max()},
            "notices": list(dict.fromkeys(self._notices)),
            "words": self._words,
            "marks": self._marks,
            "units": self._units,
        }
