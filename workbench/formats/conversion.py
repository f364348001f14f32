"""Converts one file of labels or pitch marks to another format."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workbench.errors import FileError
from workbench.formats.labels import LABEL_FORMATS, LabelFile, read_label_files, write_labels, write_master_labels
from workbench.formats.labels.full_context.names import bare_phones
from workbench.formats.labels.repair import faults
from workbench.formats.labels.roles import find_roles, main_tier
from workbench.formats.labels.times import TIMIT_RATE
from workbench.formats.marks import MARK_FORMATS, holds_marks, read_marks, write_marks
from workbench.formats.textfile import path_within, write_text
from workbench.speech.labels import Interval, Tier

_LABEL_SUFFIXES = {form.suffix.lower(): name for name, form in reversed(list(LABEL_FORMATS.items()))} | {
    ".wrd": "timit",
    ".segment": "xlabel",
}
_MARK_SUFFIXES = {form.suffix.lower(): name for name, form in reversed(list(MARK_FORMATS.items()))}


@dataclass(frozen=True)
class Conversion:
    source: Path
    target: Path
    format_name: str | None = None
    """By default the target's suffix tells."""
    tier: str | None = None
    """A name, or a number from 1."""
    rate: int | None = None

    def run(self) -> list[str]:
        """Write the target, and return warnings about the source."""
        if holds_marks(self.source):
            self._convert_marks()
            return []
        files = read_label_files(self.source, rate=self.rate)
        first = next(iter(files.values()))
        format_name = self._label_format(first.format_name)
        if len(files) > 1:
            return self._convert_many(files, format_name)
        tiers = self._tiers(first, format_name)
        if not tiers:
            raise FileError(self.source, "holds no labels")
        if format_name in MARK_FORMATS:
            self._points_to_marks(tiers, format_name)
        elif not first.is_timed:
            self._write_untimed(main_tier(tiers), format_name)
            return []
        elif format_name == "mlf" and first.format_name == "mlf":
            write_master_labels(self.target, dict.fromkeys(files, tiers))
        else:
            write_labels(self.target, tiers, format_name, self.rate or TIMIT_RATE)
        return _warnings(first, tiers)

    def _label_format(self, source_format: str) -> str:
        """Several formats end in .lab, so a file that is in one of them stays in it."""
        if not self.format_name and self.target.suffix.lower() == LABEL_FORMATS[source_format].suffix == ".lab":
            return source_format
        return self._format(_MARK_SUFFIXES | _LABEL_SUFFIXES)

    def _format(self, by_suffix: dict[str, str]) -> str:
        if format_name := self.format_name or by_suffix.get(self.target.suffix.lower()):
            return format_name
        raise FileError(self.target, "the suffix does not tell which format to write; give it with --to")

    def _convert_marks(self) -> None:
        times_s = read_marks(self.source, self.rate)
        format_name = self._format(_LABEL_SUFFIXES | _MARK_SUFFIXES)
        if format_name in MARK_FORMATS:
            write_marks(self.target, times_s, format_name)
        elif LABEL_FORMATS[format_name].holds_tiers or format_name == "audacity":
            points = tuple(Interval(time_s, time_s, "") for time_s in times_s.tolist())
            write_labels(self.target, [Tier("marks", points, is_points=True)], format_name)
        else:
            choices = ", ".join([*MARK_FORMATS, "textgrid", "audacity"])
            raise FileError(self.source, f"holds pitch marks, not labels; they can be written as {choices}")

    def _points_to_marks(self, tiers: Sequence[Tier], format_name: str) -> None:
        points = next((tier for tier in tiers if tier.is_points), None)
        if points is None:
            raise FileError(self.source, "holds intervals, and only a tier of points can become pitch marks")
        write_marks(self.target, np.unique([point.start_s for point in points.intervals]), format_name)

    def _write_untimed(self, tier: Tier, format_name: str) -> None:
        if format_name not in ("hts", "htk"):
            raise FileError(self.source, "holds labels without times, which can be written only as hts or htk")
        items = (tier if format_name == "hts" else bare_phones(tier)).intervals
        write_text(self.target, "".join(f"{item.label}\n" for item in items))

    def _convert_many(self, files: dict[str, LabelFile], format_name: str) -> list[str]:
        if format_name in MARK_FORMATS or not all(file.is_timed for file in files.values()):
            raise FileError(self.source, "only a master label file with times can be converted, and only to labels")
        chosen = {name: self._tiers(file, format_name) for name, file in files.items() if file.tiers}
        if format_name == "mlf":
            write_master_labels(self.target, chosen)
        elif self.target.suffix.lower() in _LABEL_SUFFIXES and not self.target.is_dir():
            raise FileError(self.source, f"holds {len(files):,} utterances; give a folder to write them to, and --to")
        else:
            paths = [path_within(self.target, name + LABEL_FORMATS[format_name].suffix) for name in chosen]
            for path, tiers in zip(paths, chosen.values(), strict=True):
                write_labels(path, tiers, format_name, self.rate or TIMIT_RATE)
        return [f"{name}: {warning}" for name, tiers in chosen.items() for warning in _warnings(files[name], tiers)]

    def _tiers(self, file: LabelFile, format_name: str) -> Sequence[Tier]:
        if self.tier is not None:
            return [self._named_tier(file.tiers, self.tier)]
        if not file.tiers or format_name in (*MARK_FORMATS, "mlf") or LABEL_FORMATS[format_name].holds_tiers:
            return file.tiers
        return [main_tier(file.tiers)]

    def _named_tier(self, tiers: Sequence[Tier], wanted: str) -> Tier:
        roles = find_roles(tiers)
        by_role = {"phones": roles.phones, "words": roles.words, "sentence": roles.sentence}
        matches = [
            *(tier for tier in tiers if tier.name == wanted),
            *(tier for tier in tiers if tier.name.casefold() == wanted.casefold()),
            *(tier for number, tier in enumerate(tiers, 1) if str(number) == wanted),
        ]
        if matches:
            return matches[0]
        if tier := by_role.get(wanted.lower()):
            return replace(tier, name=tier.name or wanted)
        names = ", ".join(f"{number} {tier.name!r}" for number, tier in enumerate(tiers[:20], 1))
        raise FileError(self.source, f"has no tier {wanted!r}; its tiers are {names or 'none'}")


def _warnings(file: LabelFile, tiers: Sequence[Tier]) -> list[str]:
    return [*file.notes, *(fault for tier in tiers for fault in faults(tier))]
