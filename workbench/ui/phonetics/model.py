"""Which measurements the editor shows, and the contours of the recording that is open. It knows no widget."""

from dataclasses import astuple, dataclass
from typing import Literal, get_args

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.phonetics.formants import FormantSettings, formants_at
from workbench.dsp.phonetics.intensity import intensity_db
from workbench.progress import Progress
from workbench.ui.editor.model import EditorModel
from workbench.ui.timeline.pictures import SoundPicture

Display = Literal["formants", "intensity", "slice", "instances"]
LONGEST_VIEW_S = 20.0
"""In a longer view the contours would be a blur, so they are neither measured nor drawn."""
_MOST_SECONDS_KEPT = 600
_LANE = "Measuring formants"


@dataclass(frozen=True, eq=False)
class Contours:
    times_s: Floats
    formants_hz: Floats
    bandwidths_hz: Floats
    intensity_db: Floats


class Phonetics(QObject):
    """Contours are measured a second at a time, off the window's thread, and only near what is on screen."""

    changed = Signal()
    """A display was switched, or the formant settings changed."""
    measured = Signal()

    def __init__(self, editor: EditorModel) -> None:
        super().__init__(editor)
        self.editor, project = editor, editor.session.project
        stored = project.catalogue.setting("phonetics", {})
        self.displays: set[Display] = {each for each in get_args(Display) if each in stored.get("displays", ())}
        self.suggested = FormantSettings.for_speaker(project.analysis_settings.pitch_range)
        self.settings = FormantSettings(*stored["formants"]) if stored.get("formants") else self.suggested
        self._source: tuple[SoundPicture, FormantSettings] | None = None
        self._seconds: dict[int, Contours] = {}
        self._asked: set[int] = set()

    def show(self, display: Display, is_shown: bool) -> None:
        if is_shown != (display in self.displays):
            self.displays ^= {display}
            self._remember()

    def toggle(self, display: Display) -> None:
        self.show(display, display not in self.displays)

    def set_settings(self, settings: FormantSettings) -> None:
        self.settings = settings
        self._remember()

    def contours(self, start_s: float, end_s: float) -> Contours | None:
        """Returns what is known of a stretch so far. The rest is asked for, and `measured` tells when it has come."""
        source = self.editor.picture, self.settings
        if source != self._source or len(self._seconds) > _MOST_SECONDS_KEPT:
            self._source, self._seconds, self._asked = source, {}, set()
        wanted = range(int(start_s), int(end_s) + 1)
        if any(second not in self._seconds and second not in self._asked for second in wanted):
            # A second more on each side is then ready when the view is panned.
            near = range(max(wanted.start - 1, 0), min(wanted.stop, int(self.editor.view.duration_s)) + 1)
            self._measure([second for second in sorted({*near, *wanted}) if second not in self._seconds])
        known = [vars(self._seconds[second]).values() for second in wanted if second in self._seconds]
        return Contours(*map(np.concatenate, zip(*known, strict=True))) if known else None

    def _measure(self, seconds: list[int]) -> None:
        picture, settings, store = self.editor.picture, self.settings, self._seconds
        asked = self._asked = set(seconds)

        def work(progress: Progress) -> dict[int, Contours]:
            found = {}
            for done, second in enumerate(seconds):
                progress(_LANE, done, len(seconds))
                if second not in store:
                    found[second] = _contours_of(picture, second, settings)
                if self._asked is not asked:
                    break
            return found

        def keep(found: dict[int, Contours]) -> None:
            store.update(found)
            self.measured.emit()

        self.editor.session.jobs.start(_LANE, work, keep)

    def _remember(self) -> None:
        own = None if self.settings == self.suggested else astuple(self.settings)
        self.editor.session.remember(phonetics={"displays": sorted(self.displays), "formants": own})
        self._asked = set()
        self.changed.emit()


def _contours_of(picture: SoundPicture, second: int, settings: FormantSettings) -> Contours:
    times_s = second + np.arange(FRAMES_PER_S) / FRAMES_PER_S
    audio, rate, centres = picture.samples, picture.rate, np.round(times_s * picture.rate).astype(np.int64)
    return Contours(times_s, *formants_at(audio, rate, centres, settings), intensity_db(audio, rate, centres))
