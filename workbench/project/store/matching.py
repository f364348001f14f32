"""What a build found when it matched text and labels to the sound, and what the user decided about that."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

from workbench.errors import WorkbenchError
from workbench.plurals import count_of
from workbench.project.store.catalogue import Catalogue, Record, Supplied

WRONG_LABELS = "the recording does not sound like its labels"
MENDED_ROWS = "mended_rows"
"""The setting that names the recordings whose text is not that of their own row, because a mend is in force."""
_MOST_SHIFTS_NAMED = 3
_NOTABLE_SHARE = 0.05


@dataclass(frozen=True)
class MatchChoices:
    """The user's decisions. Each mend names what it was made for, and lapses when the corpus itself is corrected."""

    keeps_all: bool = False
    """Whether recordings are used even if they do not seem to match."""
    trusted: Sequence[str] = ()
    """The names of single recordings that are used in any case."""
    moved_texts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each recording of a mended row: the corpus's text, and then the text and spoken form that replace it."""
    label_shifts: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """For each recording, how many seconds later its labels are put. The inner key is a `labels_key`."""

    @staticmethod
    def stored_in(catalogue: Catalogue) -> "MatchChoices":
        return MatchChoices(**catalogue.setting("match_choices", {}))

    def store(self, catalogue: Catalogue) -> None:
        catalogue.set_settings(match_choices=asdict(self))

    def overrules(self, name: str) -> bool:
        return self.keeps_all or name in self.trusted

    def label_shift_s(self, record: Record, supplied: Supplied) -> float | None:
        """Returns the shift that the user chose for these labels, or None if there is no decision about them."""
        shifts = self.label_shifts.get(record.name)
        return shifts.get(labels_key(record, supplied)) if shifts else None


def labels_key(record: Record, supplied: Supplied) -> str:
    """Returns a text that changes when a recording's audio or the corpus's labels for it do."""
    return f"{record.digest}:{zlib.crc32(Supplied(phones=supplied.phones).to_text().encode()):08x}"


@dataclass(frozen=True)
class MatchFindings:
    """The outcome of the last comparison of the corpus's text and labels with its sound."""

    judged: int = 0
    mismatched: Mapping[str, str] = field(default_factory=dict)
    """The reason to doubt each recording that does not match, whether or not it was set aside."""
    shifts: Sequence[tuple[str, str, int, int]] = ()
    """For each run of shifted rows: its first and last name, its length, and how far down the right texts are."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """For each recording in such a run, the recording whose row holds its text."""
    label_offset_s: float = 0.0
    """How late the labels of the recordings in `offset_names` are. It is negative if they are early."""
    offset_names: Sequence[str] = ()
    is_hopeless: bool = False
    """Whether so little matches that no voice should be built."""

    @staticmethod
    def stored_in(catalogue: Catalogue) -> "MatchFindings":
        return MatchFindings(**catalogue.setting("match_findings", {}))

    def store(self, catalogue: Catalogue) -> None:
        catalogue.set_settings(match_findings=asdict(self), unjudged=[])


@dataclass(frozen=True)
class MatchState:
    """The findings and the decisions together, put into words for the user."""

    findings: MatchFindings
    choices: MatchChoices
    set_aside: int
    """How many of the recordings that do not match are out of the voice."""
    has_voice: bool = True
    """Whether any recording is left to make a voice from."""
    mended_rows: int = 0
    """How many recordings have another row's text, because the user had shifted rows mended."""
    without_row: int = 0
    """How many recordings that mend left without text."""

    @staticmethod
    def of(catalogue: Catalogue) -> "MatchState":
        findings, records = MatchFindings.stored_in(catalogue), catalogue.records
        findings = replace(
            findings, mismatched={name: why for name, why in findings.mismatched.items() if name in records}
        )
        set_aside = sum(bool(records[name].problem) for name in findings.mismatched)
        has_voice = any(record.origin for record in records.values())
        texts = [records[name].text for name in catalogue.setting(MENDED_ROWS, ()) if name in records]
        choices, without_row = MatchChoices.stored_in(catalogue), texts.count("")
        return MatchState(findings, choices, set_aside, has_voice, len(texts) - without_row, without_row)

    @property
    def needs_decision(self) -> bool:
        """Whether something is wrong with the corpus as a whole. A few mismatches are left to the review queue."""
        findings = self.findings
        is_widespread = bool(findings.shifts) or len(findings.mismatched) > _NOTABLE_SHARE * findings.judged
        return bool(findings.label_offset_s or (findings.mismatched and is_widespread and not self.choices.keeps_all))

    @property
    def has_shifted_labels(self) -> bool:
        return any(any(shifts.values()) for shifts in self.choices.label_shifts.values())

    @property
    def summary(self) -> str:
        """The findings in whole sentences, or nothing if all is well."""
        return " ".join(filter(None, (self._about_mend(), self._about_texts(), self._about_labels())))

    @property
    def advice(self) -> tuple[str, ...]:
        """Each finding, followed by the options of `build` that mend or overrule it."""
        lines = []
        if mend := self._about_mend():
            lines.append(f"{mend} To undo the mend, build with --no-mend-rows.")
        if texts := self._about_texts():
            if self.findings.shifts:
                texts += " To give each recording its own text, build with --mend-rows."
            if not self.has_voice:
                texts += " To use the texts as they are, build with --mismatched keep."
            elif self.set_aside:
                texts += " To overrule this, build with --mismatched keep, or with --trust NAME."
            else:
                texts += " To leave out what does not match, build with --mismatched set-aside."
            lines.append(texts)
        if labels := self._about_labels():
            shift_ms = f"{-1000 * self.findings.label_offset_s:.0f}"
            lines.append(f"{labels} To move them, build with --shift-labels {shift_ms}; 0 says that they are right.")
        return tuple(lines)

    def _about_mend(self) -> str:
        if not (self.mended_rows or self.without_row):
            return ""
        mend = f"The rows are mended: the text of {count_of(self.mended_rows, 'recording')} is taken from another row."
        return mend + f" No row holds the text of {count_of(self.without_row, 'recording')}." * bool(self.without_row)

    def _about_texts(self) -> str:
        findings, count = self.findings, len(self.findings.mismatched)
        if not count:
            return ""
        sentences = [
            f"The rows look shifted from {first} to {last} ({length:,} rows):"
            f" the text of each recording stands {rows_away(offset)}."
            for first, last, length, offset in findings.shifts[:_MOST_SHIFTS_NAMED]
        ]
        if (more := len(findings.shifts) - _MOST_SHIFTS_NAMED) > 0:
            sentences.append(f"The same goes for {count_of(more, 'more run')} of rows.")
        fate = f"{'it is' if count == 1 else 'they are'} {'set aside' if self.set_aside else 'used all the same'}"
        if self.set_aside not in (0, count):
            fate = f"those set aside number {self.set_aside:,}"
        sentences.append(
            f"{count:,} of {count_of(findings.judged, 'recording')}"
            f" {'does not match its' if count == 1 else 'do not match their'} transcript or labels"
            + (f"; {fate}." if self.has_voice else ".")
        )
        if findings.is_hopeless and not findings.shifts:
            sentences.append("Check that the right file and column were taken for the text, and the right language.")
        return " ".join(sentences)

    def _about_labels(self) -> str:
        if not (offset_s := self.findings.label_offset_s):
            return ""
        return (
            f"The labels of {count_of(len(self.findings.offset_names), 'recording')} are about"
            f" {1000 * abs(offset_s):.0f} ms {'late' if offset_s > 0 else 'early'},"
            f" as if the audio was {'trimmed' if offset_s > 0 else 'padded'} after it was labelled."
        )


def rows_away(offset: int) -> str:
    """Returns a phrase such as "2 rows further up"."""
    return f"{count_of(abs(offset), 'row')} further {'down' if offset > 0 else 'up'}"


class NothingMatches(WorkbenchError):
    """A build ended because the text is not that of the recordings."""

    def __init__(self, state: MatchState) -> None:
        super().__init__(f"no voice was built, because the text does not match the sound. {' '.join(state.advice)}")
        self.state = state
