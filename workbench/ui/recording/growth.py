"""Lets takes join the voice in the background, and speaks with the voice so far."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.arrays import Floats
from workbench.engine.pipeline import Request, narrate
from workbench.engine.preset import Preset
from workbench.engine.voice import Voice
from workbench.plurals import count_of
from workbench.progress import Progress
from workbench.project.project import NoRecordings
from workbench.project.store.history import Kind, Step
from workbench.project.takes import verdict
from workbench.ui.dialogs import sentence
from workbench.ui.refusals import report
from workbench.ui.session import Session

_REFITTING = "Learning from the new takes"


class Growth(QObject):
    changed = Signal()
    grown = Signal()
    """The voice has changed."""

    def __init__(self, session: Session, preset: Callable[[], Preset]) -> None:
        super().__init__(session)
        self._session, self._project, self._preset = session, session.project, preset
        self.voice: Voice | None = None
        self.count, self.duration_s = 0, 0.0
        """How many recordings the voice has, and how long they last."""
        self.note = ""
        """Why the voice did not grow, or what it could not say."""
        self.may_play: Callable[[], bool] = lambda: True
        session.edited.connect(self._follow)

    def refresh(self) -> None:
        project = self._project

        def grow(progress: Progress) -> Voice | None:
            try:
                return project.voice(progress)
            except NoRecordings:
                return None

        self._session.jobs.start("Adding to the voice", grow, self._take_in, self._complain)

    def speak(self, text: str) -> None:
        if self.voice is None:
            self._say("There is no voice yet. Record a few sentences first.")
            return
        voice, preset = self.voice, self._preset()
        notices: list[str] = []

        def work(progress: Progress) -> Floats:
            request = Request(text, is_phones=not voice.language.reads_text)
            return np.concatenate([each.samples for each in narrate(voice, request, preset, notices.append, progress)])

        def play(samples: Floats) -> None:
            self._say("Some of its sounds are not recorded yet, so it will improve." if notices else "")
            if self.may_play():
                self._session.playback.play(self, samples, voice.rate)

        self._session.jobs.start("Speaking in the voice so far", work, play, self._complain)

    def _take_in(self, voice: Voice | None) -> None:
        project, records = self._project, self._project.catalogue.records
        lengths = [records[name].sample_count for name in voice.names if name in records] if voice else []
        self.voice, self.count, self.duration_s = voice, len(lengths), sum(lengths) / voice.rate if voice else 0.0
        aside = [record for record in list(records.values()) if record.is_take and record.problem]
        why = f"The last is “{aside[-1].text}”: {aside[-1].problem}." if aside else ""
        self._say(f"The voice leaves out {count_of(len(aside), 'take')}. {why}" if aside else "")
        self.grown.emit()
        if project.refusal:
            return
        if voice and project.needs_refit() and not self._session.jobs.is_busy(_REFITTING):
            self._session.jobs.start(_REFITTING, project.refit, lambda _: self.refresh(), self._complain)
        self._session.jobs.start(
            "Preparing the checks", lambda progress: verdict.prepare(project, progress), lambda _: None, self._complain
        )

    def _say(self, note: str) -> None:
        self.note = note
        self.changed.emit()

    def _complain(self, error: BaseException) -> None:
        report(error, lambda message: self._say(sentence(message)))

    def _follow(self, step: Step) -> None:
        if step.touched(Kind.TAKE):
            self.refresh()
