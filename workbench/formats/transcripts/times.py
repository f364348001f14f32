"""The times with which a row of a table marks a stretch of its recording."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench.formats.tables import Row
from workbench.formats.transcripts.script import Transcript

_HEADING = re.compile(r"(?:audio|segment)?(offset|start|begin|end|stop|duration)(?:time)?(ms|s|secs?|seconds)?")
_ROLES = {"offset": "start", "begin": "start", "stop": "end"}
_TIME = re.compile(r"(\d{1,3}:){0,2}(\d{1,12}[.,]?\d*|\.\d+)([eE]-\d+)?")


def seconds_in(cell: str) -> float:
    """Returns a time such as `62.5` or `01:02,5` in seconds, or NaN if the cell holds none."""
    if not _TIME.fullmatch(cell):
        return math.nan
    return sum(float(part) * 60.0**place for place, part in enumerate(reversed(cell.replace(",", ".").split(":"))))


def with_span(transcript: Transcript, start_s: float, end_s: float) -> Transcript:
    """Returns the transcript with its times, or with a fault if they mark no stretch."""
    if start_s < end_s:
        return replace(transcript, span_s=(start_s, end_s))
    return replace(transcript, fault="its times are not a start and a later end")


@dataclass(frozen=True)
class TimeColumns:
    columns: dict[str, tuple[int, float]]
    """For "start", "end" and "duration": the column, and the seconds in one of its units."""

    @staticmethod
    def among(headings: Sequence[str]) -> "TimeColumns | None":
        """Returns the columns that give times. A duration alone marks no stretch, so there must be a start."""
        matches = [(column, match) for column, heading in enumerate(headings) if (match := _HEADING.fullmatch(heading))]
        columns = {_ROLES.get(match[1], match[1]): (at, 0.001 if match[2] == "ms" else 1.0) for at, match in matches}
        return TimeColumns(columns) if "start" in columns else None

    def applied(self, transcript: Transcript, row: Row) -> Transcript:
        """Returns the transcript with the row's times. A row without a start means the whole recording."""
        times = {role: unit * seconds_in(row.cell(at)) for role, (at, unit) in self.columns.items() if row.cell(at)}
        if "start" not in times:
            return transcript
        return with_span(transcript, times["start"], times.get("end", times["start"] + times.get("duration", math.inf)))
