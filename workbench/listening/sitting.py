"""One listener taking a test: where they are, what they have heard, and what they may answer."""

import time
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from workbench.arrays import Floats
from workbench.errors import WorkbenchError
from workbench.listening.answering import check_answer
from workbench.listening.design.ordering import trials_for
from workbench.listening.design.validation import LONGEST_NAME
from workbench.listening.model import Answer, Kind, Listener, ListeningTest, Trial
from workbench.listening.questions import checked_replies
from workbench.listening.store import ListeningStore


@dataclass(frozen=True)
class Cue:
    """A sound of a trial, as the listener knows it."""

    title: str
    key: str


class Sitting:
    """A name that was given before goes on from its first unanswered trial."""

    def __init__(self, store: ListeningStore, test: ListeningTest, name: str) -> None:
        self._store, self.test = store, test
        self.listener = _listener(store.listeners(test), name)
        self.trials = trials_for(test.design, self.listener.order)
        self.number = store.answer_counts(test).get(self.listener.name, 0)
        """Of the trial in hand."""
        self.heard: set[int] = set()
        """Its cues that were played to their end."""
        self.start_clock()
        if self.is_finished:
            raise WorkbenchError(f"“{self.listener.name}” has finished this test; a new listener needs another name")

    @property
    def is_finished(self) -> bool:
        return self.number >= len(self.trials)

    @property
    def trial(self) -> Trial:
        return self.trials[self.number]

    @property
    def place(self) -> str:
        alike = [number for number, trial in enumerate(self.trials) if trial.is_practice == self.trial.is_practice]
        return f"{'Practice' if self.trial.is_practice else 'Trial'} {alike.index(self.number) + 1} of {len(alike)}"

    @property
    def cues(self) -> list[Cue]:
        """In the order in which they are played."""
        if self.test.design.kind is Kind.MUSHRA:
            return [Cue("Reference", "R"), *(Cue(str(at + 1), str(at + 1)) for at in range(len(self.trial.systems)))]
        if len(self.trial.systems) == 1:
            return [Cue("Play", "")]
        return [Cue(letter, letter) for letter in "ABX"[: len(self._systems)]]

    @property
    def unheard(self) -> list[int]:
        return [cue for cue in range(len(self._systems)) if cue not in self.heard]

    def may_play(self, cue: int) -> bool:
        """Intelligibility is what is understood at one hearing."""
        return self.test.design.kind is not Kind.TYPING or cue not in self.heard

    def samples(self, cue: int) -> Floats:
        return self._store.audio(self.test, self._systems[cue], self.trial.sentence)

    def volume_samples(self) -> Floats:
        """Of a practice trial if there is one, so that it gives away no sentence that has to be typed."""
        first = self.trials[0]
        return self._store.audio(self.test, first.volume_system, first.sentence)

    @property
    def owes_replies(self) -> bool:
        """Whether the test has questions about the listener that they have not yet been asked."""
        return bool(self.test.design.questions) and not self.listener.replies

    def reply(self, given: Sequence[str]) -> None:
        """Stores the replies to the questions about the listener."""
        listener = replace(self.listener, replies=checked_replies(self.test.design.questions, given))
        self._store.record(self.test, listener)
        self.listener = listener

    def start_clock(self) -> None:
        self._began = time.monotonic()

    def answer(self, values: Sequence[float], typed: str = "") -> None:
        """It is on the disk when this returns."""
        if self.unheard:
            raise WorkbenchError("listen to the end first")
        check_answer(self.test.design, self.trial, values, typed)
        seconds = round(time.monotonic() - self._began, 2)
        answer = Answer(self.listener.name, self.number, self.trial, tuple(values), typed, seconds)
        self._store.record(self.test, self.listener, [answer])
        self.number += 1
        self.heard = set()
        self.start_clock()

    @property
    def _systems(self) -> tuple[str, ...]:
        trial = self.trial
        if not trial.reference:
            return trial.systems
        is_open = self.test.design.kind is Kind.MUSHRA
        return (trial.reference, *trial.systems) if is_open else (*trial.systems, trial.reference)


def _listener(known: Sequence[Listener], given: str) -> Listener:
    name = " ".join(unicodedata.normalize("NFC", given).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise WorkbenchError(f"please give a name or code of 1 to {LONGEST_NAME} characters")
    for listener in known:
        if listener.name.casefold() == name.casefold():
            if listener.token:
                raise WorkbenchError(f"“{listener.name}” took this test elsewhere; a new listener needs another name")
            return listener
    taken = {listener.order for listener in known}
    return Listener(name, next(order for order in count() if order not in taken))
