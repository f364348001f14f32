"""Trims a new take, and says whether it will do and what to change if not."""

from collections import deque
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.condition.background import measure_background
from workbench.dsp.condition.endpoints import find_endpoints
from workbench.dsp.condition.offset import without_offset
from workbench.dsp.framing import FRAMES_PER_S, resample
from workbench.dsp.pitch.tracking import track_pitch
from workbench.engine.units.features import measure_frames
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, one_blas_thread, silent
from workbench.project.build.sampling import spread_sample
from workbench.project.project import Project
from workbench.project.recordings.utterance import Utterance
from workbench.project.takes.checking.drift import REMEMBERED_COUNT, measure_delivery
from workbench.project.takes.checking.finding import Concern, Finding
from workbench.project.takes.checking.reference import Reference
from workbench.project.takes.checking.sound import check_background, check_level, check_whole
from workbench.project.takes.checking.wording import check_words, names_in
from workbench.project.takes.room import nothing_said
from workbench.project.takes.store import used_takes
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word, phones_of

__all__ = ["Concern", "Finding", "TakeChecker", "Verdict", "judge", "prepare"]

LONGEST_S = 60
_SHORTEST_S = 0.15
_FEWEST_FIRST, _MOST_FIRST = 10, 60
_MOST_LABELLED = 400
_GROWTH = 1.25
"""By how many times the recordings must have grown to be worth learning from again."""


@dataclass(frozen=True)
class Verdict:
    start: int
    end: int
    """The samples to use are those from `start` up to `end`."""
    findings: tuple[Finding, ...] = ()
    """Those that refuse the take come first."""
    unchecked: str = ""
    """A sentence that says why the words were not checked one by one. It is empty if they were."""

    @property
    def is_refused(self) -> bool:
        return any(finding.refuses for finding in self.findings)

    @property
    def messages(self) -> tuple[str, ...]:
        """What to tell the user, with the most pressing first. There is always something."""
        said = tuple(finding.message for finding in self.findings)
        if self.is_refused:
            return said
        if self.unchecked:
            return (*(said or ("The sound is good.",)), self.unchecked)
        return said or ("Good take.",)


class TakeChecker:
    """Judges one take after another, and remembers the last few so as to tell drift from one lively sentence."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self.learnt_count: int | None = None
        """How many recordings the project had when `prepare` last learnt from them."""
        self.recent: deque[Floats] = deque(maxlen=REMEMBERED_COUNT)

    def judge(
        self,
        samples: Floats,
        rate: int,
        words: Sequence[Word],
        phoneset: PhoneSet,
        keys_s: Sequence[float] = (),
        overflows: int = 0,
        names: Collection[str] = (),
    ) -> Verdict:
        """Works as the function `judge` does, on a prompt that has been read into words. Some may be `names`."""
        if len(samples) > LONGEST_S * rate:
            message = f"The take is over {LONGEST_S} seconds long. Record one sentence at a time."
            return Verdict(0, len(samples), (Finding(Concern.TOO_LONG, message),))
        samples = np.nan_to_num(np.asarray(samples, np.float32))
        if len(samples) < _SHORTEST_S * rate:
            return Verdict(0, len(samples), (nothing_said(samples),))
        centred = without_offset(samples, rate)
        f0_hz = track_pitch(centred, rate)
        if not (ends := find_endpoints(centred, rate, f0_hz, keys_s, _may_end_in_stop(words, phoneset))):
            return Verdict(0, len(samples), (nothing_said(samples),))
        start, end, first, stop = (
            min(frame * rate // FRAMES_PER_S, len(samples)) for frame in (*ends.kept, ends.first, ends.stop)
        )
        background = replace(measure_background(centred, rate), noise_db=ends.noise_db)
        findings = [
            *check_whole(samples[first:stop], rate, ends, overflows),
            *check_level(samples[first:stop]),
            *check_background(background, self.reference.background),
        ]
        if any(finding.refuses for finding in findings):
            # Bad sound would mislead the other checks.
            return Verdict(start, end, _in_order(findings), "The words were not checked.")
        reference = self.reference
        # A voice of low bandwidth never hears what a better microphone adds.
        voice_rate = min(rate, reference.rate or rate)
        kept, kept_f0 = resample(centred[start:end], rate, voice_rate), f0_hz[slice(*ends.kept)]
        frames = measure_frames(kept, voice_rate, kept_f0, 100.0)
        delivery = measure_delivery(frames.features, frames.level_db, reference.gauge.pace(frames.features, words))
        slips, unchecked = check_words(frames.features, delivery, words, reference.delivery, reference.slips, names)
        self.recent.append(delivery)
        drift = list(reference.delivery.drift(self.recent))
        return Verdict(start, end, _in_order([*findings, *slips, *drift]), unchecked)


_checkers: WeakKeyDictionary[Project, TakeChecker] = WeakKeyDictionary()


def judge(
    project: Project, samples: Floats, rate: int, text: str, keys_s: Sequence[float] = (), overflows: int = 0
) -> Verdict:
    """Returns how to trim a take of `text`, and what is wrong with it. Nothing is stored.

    `samples` is the whole take with its lead-in and tail. `keys_s` are the times within it at which a key or a button
    was pressed, and `overflows` is how often the device lost samples. Single words are checked only after `prepare`.
    """
    checker = _checker(project)
    with one_blas_thread():
        return checker.judge(samples, rate, _read(project, text), project.phoneset, keys_s, overflows, names_in(text))


def prepare(project: Project, progress: Progress = silent) -> None:
    """Learns what to expect from the project's recordings, and loads the code that judges.

    Call it in the background before the first take, and after each take has joined the voice. It may take a few
    seconds, but returns at once if little has changed. `judge` can be called meanwhile.
    """
    checker, names = _checker(project), _names(project)
    count, slips = checker.learnt_count, checker.reference.slips
    if count is None:
        buzz = np.pad(np.arange(8000, dtype=np.float32) % 100 / 200 - 0.25, 8000)
        TakeChecker(checker.reference).judge(buzz, 16000, _read(project, "a"), project.phoneset)
    elif count / _GROWTH <= len(names) <= count * _GROWTH and (not slips or slips.models.phoneset == project.phoneset):
        return
    labelled = _in_use(project, spread_sample(names, _MOST_LABELLED), progress)
    with one_blas_thread():
        checker.reference = Reference.of(_first_recordings(project), labelled, progress)
    checker.learnt_count = len(names)


def _checker(project: Project) -> TakeChecker:
    if project not in _checkers:
        _checkers.setdefault(project, TakeChecker(Reference.of(_first_recordings(project), ())))
    return _checkers[project]


def _names(project: Project) -> list[str]:
    return [name for name, record in list(project.catalogue.records.items()) if record.sample_count]


def _first_recordings(project: Project) -> list[Utterance]:
    """Returns a sample of the corpus if the project has one, and else the takes of the first sitting."""
    takes, names = used_takes(project), _names(project)
    if len(imported := [name for name in names if name not in takes]) >= _FEWEST_FIRST:
        return _in_use(project, spread_sample(imported, _MOST_FIRST), silent)
    in_order = sorted(takes.values(), key=lambda take: (take.sitting, take.name))[:_MOST_FIRST]
    first = [take.name for at, take in enumerate(in_order) if at < _FEWEST_FIRST or take.sitting == in_order[0].sitting]
    return _in_use(project, [*imported, *first], silent)


def _in_use(project: Project, names: Sequence[str], progress: Progress) -> list[Utterance]:
    found = []
    for name in counted(names, "Reading the earlier recordings", progress):
        with suppress(WorkbenchError):
            found.append(project.utterance(name))
    return [each for each in found if not each.review.left_out]


def _read(project: Project, text: str) -> Sequence[Word]:
    try:
        return project.language.read_transcript(text, "", project.phoneset, project.lexicon)
    except WorkbenchError:
        return ()


def _may_end_in_stop(words: Sequence[Word], phoneset: PhoneSet) -> bool:
    """Says whether a closure may come among the last sounds, which it may unless the last two phones rule it out."""
    if not words:
        return True
    has_no_closure = phoneset.of_kind("vowel", "nasal", "liquid", "glide", "fricative")
    endings = {phone for each in words[-1].pronunciations for phone in phones_of(each)[-2:]}
    return not all(phone in phoneset and has_no_closure[phoneset.numbers[phone]] for phone in endings)


def _in_order(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: not finding.refuses))
