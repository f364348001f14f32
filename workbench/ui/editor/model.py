"""What the editor shows and what is selected in it. It knows no widget."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.arrays import Floats, Ints
from workbench.dsp.pitch.marks_f0 import nearest_marks
from workbench.errors import WorkbenchError
from workbench.project.checks.suspect import Suspect
from workbench.project.edit.label_edits import EditRefused, nearest_zero_crossing
from workbench.project.edit.mark_edits import between
from workbench.project.recordings.utterance import Utterance
from workbench.project.store.history import UTTERANCE_KINDS, Kind, Step
from workbench.speech.segmentation import Segmentation
from workbench.ui.session import Session
from workbench.ui.timeline.pictures import SoundPicture, SpectrogramStyle
from workbench.ui.timeline.view import TimeView

_LONGEST_FIRST_VIEW_S = 15.0


class Tier(Enum):
    MARKS = 0
    WORDS = 1
    PHONES = 2


class Snap(Enum):
    OFF = "Nothing"
    MARKS = "Pitch marks"
    ZEROS = "Zero crossings"


class EditorModel(QObject):
    """As in Praat there is one selection. An empty one is the cursor, which selects the boundary or mark under it."""

    changed = Signal()
    opened = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.view = TimeView(self)
        self.name = ""
        self.problem = ""
        """Why the utterance cannot be shown."""
        self.picture = SoundPicture(np.zeros(1), 16000)
        self.style = SpectrogramStyle()
        self.tier = Tier.PHONES
        self.selection = (0, 0)
        self.cursor_hz = math.nan
        """The frequency that was last pointed at in the spectrogram or the spectral slice. It is NaN if none was."""
        self.snap = Snap.OFF
        self.shows_automatic = True
        self.suspects: Callable[[str], Sequence[Suspect]] = lambda name: ()
        self._saved: Utterance | None = None
        self._draft: Utterance | None = None
        self._bounds: tuple[Segmentation, Ints] | None = None
        self._assessed: Utterance | None = None
        self._vagueness: Floats | None = None
        session.edited.connect(self._follow_edit)
        session.travelled.connect(self._show_step)

    @property
    def is_open(self) -> bool:
        return self._saved is not None

    @property
    def needs_transcript(self) -> bool:
        """Whether the recording was set aside, and the right words would bring it into the voice."""
        return self.is_open and not self.saved.has_speech and self.session.project.language.reads_text

    @property
    def saved(self) -> Utterance:
        assert self._saved is not None
        return self._saved

    @property
    def shown(self) -> Utterance:
        """With the drag in progress."""
        return self._draft or self.saved

    @property
    def rate(self) -> int:
        return self.picture.rate

    @property
    def bounds(self) -> Ints:
        if self._bounds is None or self._bounds[0] is not self.shown.labels:
            self._bounds = self.shown.labels, np.array(self.shown.labels.bounds)
        return self._bounds[1]

    @property
    def bounds_s(self) -> Floats:
        return self.bounds / self.rate

    @property
    def selection_s(self) -> tuple[float, float]:
        return self.selection[0] / self.rate, self.selection[1] / self.rate

    @property
    def has_stretch(self) -> bool:
        return self.is_open and self.selection[1] > self.selection[0]

    @property
    def phone(self) -> int:
        """The phone at the start of the selection."""
        return self.shown.labels.index_at(self.selection[0])

    @property
    def boundary(self) -> int | None:
        """The inner boundary that the cursor is on."""
        is_on = not self.has_stretch and self.phone > 0 and self.bounds[self.phone] == self.selection[0]
        return self.phone if is_on else None

    @property
    def selected_marks(self) -> slice:
        return between(self.shown.marks, *self.selection)

    @property
    def phones(self) -> tuple[int, int]:
        """The first phone that the selection touches, and the one after the last."""
        return self.phone, max(self.shown.labels.index_at(self.selection[1] - 1), self.phone) + 1

    @property
    def stretch(self) -> tuple[int, int]:
        """The selection; if it is empty, the phone at the cursor."""
        return self.selection if self.has_stretch else self.shown.labels.span(self.phone)

    def vagueness(self) -> Floats | None:
        """The aligner's doubt of each phone. The first call sets a worker to it, and gives nothing."""
        utterance, project = self.saved, self.session.project

        def done(vagueness: Floats) -> None:
            if self._assessed is utterance:
                self._vagueness = vagueness

        if self._assessed is not utterance:
            self._assessed, self._vagueness = utterance, None
            if utterance.has_speech:
                self.session.jobs.start("Scoring phones", lambda _: project.judge.examine(utterance).vagueness, done)
        return self._vagueness

    def snapped(self, sample: int, snap: Snap) -> int:
        reach = self.rate // 100
        if snap == Snap.MARKS:
            return int(nearest_marks(self.saved.marks, np.array([sample]), reach)[0])
        return nearest_zero_crossing(self.saved.analysis.audio, sample, reach) if snap == Snap.ZEROS else sample

    def go(self, start: int, end: int | None = None) -> None:
        """Select, and bring that into view."""
        self.select(start, end)
        self.view.reveal(*self.selection_s)

    def sample_at(self, time_s: float) -> int:
        return min(max(round(time_s * self.rate), 0), self.saved.sample_count)

    def open(self, name: str) -> None:
        if name == self.name and self.is_open:
            return
        self.name, self._draft, self.selection, self.cursor_hz = name, None, (0, 0), math.nan
        try:
            self._saved, self.problem = self.session.project.utterance(name), ""
        except WorkbenchError as error:
            self._saved, self.problem = None, str(error)
        else:
            self.picture = SoundPicture(self._saved.analysis.audio, self._saved.rate)
            self.view.reset(self._saved.sample_count / self.rate)
            self.view.show(0, _LONGEST_FIRST_VIEW_S)
        self.opened.emit(name)
        self.changed.emit()

    def reopen(self) -> None:
        """Reads the utterance afresh if another take has replaced its sound, or opens the first if it is gone."""
        project = self.session.project
        if self.name not in project.catalogue.records:
            self.open(project.utterances.names()[0])
        elif self._saved is None or not np.array_equal(self.picture.samples, self._present_audio()):
            self._saved = None
            self.open(self.name)
        else:
            self._saved = project.utterance(self.name)
            self.changed.emit()

    def _present_audio(self) -> Ints:
        try:
            return self.session.project.utterance(self.name).analysis.audio
        except WorkbenchError:
            return np.zeros(0, np.int16)

    def remember(self) -> None:
        if self.is_open:
            self.session.remember(
                editor={
                    "utterance": self.name,
                    "selection": self.selection,
                    "view": (self.view.start_s, self.view.end_s),
                }
            )

    def restore(self) -> None:
        """To where it was when the project was closed, or else to the first utterance."""
        project = self.session.project
        names, stored = project.utterances.names(), project.catalogue.setting("editor", {})
        if stored.get("utterance") in names:
            self.open(stored["utterance"])
            if self.is_open:
                self.select(*stored["selection"])
                self.view.show(*stored["view"])
        else:
            self.open(names[0])

    def show_stretch(self, name: str, start: int, end: int, span_s: float = 1.0) -> None:
        self.open(name)
        if self.is_open:
            self.view.show_around(start / self.rate, end / self.rate, span_s)
            self.select(start, end)

    def select(self, start: int, end: int | None = None, tier: Tier | None = None) -> None:
        low, high = sorted(
            min(max(int(at), 0), self.saved.sample_count) for at in (start, start if end is None else end)
        )
        self.selection, self.tier = (low, high), tier or self.tier
        self.changed.emit()

    def point_at(self, hz: float) -> None:
        """Moves the frequency cursor. At 0 Hz and below there is none."""
        self.cursor_hz = min(hz, self.picture.top_hz(self.style)) if hz > 0 else math.nan
        self.changed.emit()

    def set_style(self, **changes: float) -> None:
        style = replace(self.style, **changes)
        self.style = replace(style, range_db=min(max(style.range_db, 15), 110))
        self.changed.emit()

    def preview(self, draft: Utterance | None) -> None:
        self._draft = draft
        self.changed.emit()

    def commit(self, step: str, edited: Utterance | None = None) -> None:
        """Store `edited`, or else the draft. If that fails the editor goes back to what is stored."""
        edited, self._draft = edited or self._draft, None
        try:
            if edited and self.session.project.save(step, edited):
                self.session.tell(f"Saved: {step}")
        finally:
            self.changed.emit()

    def commit_later(self, step: str, edit: Callable[[Utterance], Utterance]) -> None:
        """An edit that takes a while to work out. It is dropped if the utterance changed meanwhile."""
        before, project = self.saved, self.session.project

        def done(edited: Utterance) -> None:
            if project.utterance(before.name).corrections(before):
                raise EditRefused(f"{step} was dropped, as the utterance was edited meanwhile")
            self.session.tell(f"Saved: {step}" if project.save(step, edited) else f"{step}: nothing changed")

        self.session.jobs.start(step, lambda progress: edit(before), done)

    def _follow_edit(self, step: Step) -> None:
        if self.is_open and (self.name in step.touched(*UTTERANCE_KINDS) or step.touched(Kind.LEXICON, Kind.LEARNT)):
            self._saved = self.session.project.utterance(self.name)
            self.changed.emit()

    def _show_step(self, step: Step) -> None:
        """Undo never changes something out of sight."""
        if (names := step.touched(*UTTERANCE_KINDS)) and not step.touched(Kind.LEARNT):
            self.open(self.name if self.name in names else names[0])
            if self.is_open:
                before = self.session.project.utterances.untouched(self.name).corrected(step.before)
                if stretch := _changed_stretch(before, self.saved):
                    self.go(*stretch)


def _changed_stretch(before: Utterance, after: Utterance) -> tuple[int, int] | None:
    places = list(np.setxor1d(before.labels.bounds, after.labels.bounds).tolist())
    if not np.array_equal(before.marks, after.marks):
        places += np.setxor1d(before.marks, after.marks, assume_unique=True).tolist()
    if before.labels.bounds == after.labels.bounds:
        names = enumerate(zip(before.labels.phones, after.labels.phones, strict=True))
        places += [edge for phone, (old, new) in names if old != new for edge in after.labels.span(phone)]
    reviewed = ({*each.review.accepted, *each.review.excluded} for each in (before, after))
    places += [edge for span in next(reviewed) ^ next(reviewed) for edge in span]
    return (min(places), max(places)) if places else None
