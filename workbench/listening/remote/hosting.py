"""A listening test that is taken over a link: it hands out orders and sounds, and stores answers as they come.

Nothing here knows of HTTP. Whatever is returned goes to a listener, and so does the message of any error but a
`FileError`, so none of it may name a system or the test.

A listener is known by a random token that their browser makes. With each answer the browser sends the whole record of
the sitting, which is the file that the static page would download. So a request can be repeated at will, and a request
that was lost is made good by the next.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from threading import Lock
from typing import Any

from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.wav_file import to_pcm16, wav_header
from workbench.listening.model import Answer, Listener, ListeningTest
from workbench.listening.remote import returns, web
from workbench.listening.store import ListeningStore
from workbench.project.project import Project

DEFAULT_PORT = 8765
"""It is always the same, because a listener's link, and the place that their browser keeps, depend on the port."""
MOST_LISTENERS = 2000

Message = dict[str, object]


class NotFound(WorkbenchError):
    """There is no such listener or sound."""


class Closed(WorkbenchError):
    """The test was deleted, or can take no more listeners."""


class _SharedStore(ListeningStore):
    """Stores answers even while a window holds the project's lock, which guards edits. Answers are only ever added."""

    def check_writable(self) -> None:
        if not self._project.database.is_writable:
            raise FileError(self._project.folder, "the project is read-only, so it cannot take answers")


class HostedTest:
    """Any thread may call its methods. All state is in the project, so a new one carries on where another stopped."""

    def __init__(self, project: Project, test: ListeningTest) -> None:
        self.test, self._store = test, _SharedStore(project)
        self._store.check_writable()
        self._query = project.database.query
        self._changing = Lock()
        first = returns.trials_of(test.design, 0)
        volume = web.volume_clip(first)
        every = [web.Clip(each.system, each.sentence, role) for each in test.stimuli for role in ("rated", "reference")]
        self._clips = {clip.file_name(test): clip for clip in (volume, *every)}
        self.page_data: Message = web.common_data(self._store, test) | {
            "trialCount": len(first),
            "volumeClip": volume.file_name(test),
            "orders": {},
        }
        """What anyone with the link is sent. It has neither an order of trials nor the completion code."""

    @property
    def secret(self) -> str:
        """The part of the link that keeps strangers out. It is the same whenever this test is served."""
        return returns.digest(self.test, "link")[:20]

    def sound(self, name: str) -> bytes:
        """Returns a WAV file that an order of trials names."""
        self._check_open()
        if name not in self._clips:
            raise NotFound("there is no such sound")
        data = to_pcm16(web.disguised(self._store, self.test, self._clips[name])).tobytes()
        return wav_header(len(data), self.test.rate) + data

    def join(self, request: Any) -> Message:
        """Gives a new listener the next order, and returns their place. A token that has joined keeps its order."""
        token, name = returns.token_in(request), returns.name_in(request)
        with self._changing:
            listeners = self._listeners()
            if not any(known.token == token for known in listeners):
                self._store.record(self.test, _admitted(Listener(name, next_order(listeners), token), listeners))
        return self.place(request)

    def place(self, request: Any) -> Message:
        """Returns all that a browser needs to go on: the listener's own trials, and the record of their sitting."""
        token = returns.token_in(request)
        listener = next((known for known in self._listeners() if known.token == token), None)
        if listener is None:
            raise NotFound("this test has no listener with that personal link")
        trials, answers = returns.trials_of(self.test.design, listener.order), self._answers(listener)
        record = {
            "format": returns.FORMAT,
            "test": returns.public_id(self.test),
            # The number that tells namesakes apart would give away who else has taken the test.
            "name": re.sub(r" \(\d+\)$", "", listener.name)[: returns.LONGEST_NAME],
            "token": token,
            "order": listener.order,
            "check": returns.order_check(self.test, trials),
            "replies": listener.replies or None,
            "answers": list(map(_as_sent, answers)),
        }
        shown = [web.blinded(trial, lambda clip: clip.file_name(self.test)) for trial in trials]
        return {"record": record, "trials": shown, **self._receipt(listener, len(answers))}

    def save(self, record: Any) -> Message:
        """Stores what is new in a sitting's record, and says how many of its answers are now on the disk.

        An answer that is stored never changes. If another browser gave other or further answers, the receipt has all
        the stored ones, for this browser to adopt.
        """
        if not isinstance(record, dict) or record.get("test") != returns.public_id(self.test):
            raise WorkbenchError("these are not answers to this test")
        arrival, given = returns.read_sitting(self.test, record)
        with self._changing:
            listeners = self._listeners()
            # A project that was restored from a backup may have forgotten a listener whose browser has not.
            known = next((each for each in listeners if each.token == arrival.token), None)
            listener = known or _admitted(arrival, listeners)
            if listener.order != arrival.order:
                raise WorkbenchError("these answers are to another listener's order of trials")
            listener = replace(listener, replies=listener.replies or arrival.replies)
            stored = self._answers(listener)
            new = [replace(answer, listener=listener.name) for answer in given[len(stored) :]]
            if new or listener != known:
                self._store.record(self.test, listener, new)
        receipt = self._receipt(listener, len(stored) + len(new))
        if len(stored) > len(given) or returns.contradicts(given, stored):
            receipt["answers"] = list(map(_as_sent, (*stored, *new)))
        return receipt

    def _receipt(self, listener: Listener, stored: int) -> Message:
        is_finished = stored == len(returns.trials_of(self.test.design, listener.order))
        return {"stored": stored, "code": self.test.design.completion_code if is_finished else ""}

    def _listeners(self) -> list[Listener]:
        self._check_open()
        return self._store.listeners(self.test)

    def _answers(self, listener: Listener) -> list[Answer]:
        return self._store.answers(self.test, listener.name)

    def _check_open(self) -> None:
        if not self._query("SELECT 1 FROM test WHERE key = ?", [self.test.key]):
            raise Closed("this test has been closed")


def next_order(listeners: Sequence[Listener]) -> int:
    """Returns the first of the orders that the fewest have, counting those who took the test in other ways."""
    uses = Counter(listener.order for listener in listeners)
    return min(range(returns.ORDER_COUNT), key=uses.__getitem__)


def _admitted(arrival: Listener, listeners: Sequence[Listener]) -> Listener:
    if len(listeners) >= MOST_LISTENERS:
        raise Closed("this test has all the listeners that it can take")
    return replace(arrival, name=returns.free_name(arrival.name, listeners))


def _as_sent(answer: Answer) -> Message:
    return {"number": answer.number, "values": answer.values, "typed": answer.typed, "seconds": answer.seconds}
