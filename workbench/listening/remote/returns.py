"""The files that remote listeners send back: what ties one to its test, and merging them into the project."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from workbench.errors import FileError, WorkbenchError
from workbench.formats.textfile import decode, read_bytes
from workbench.listening.answering import check_answer
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Answer, Design, Listener, ListeningTest, Trial
from workbench.listening.questions import checked_replies, one_line, printable
from workbench.listening.store import ListeningStore
from workbench.plurals import count_of
from workbench.progress import Progress, counted, silent

Value = TypeVar("Value")

FORMAT = "voice-workbench answers 1"
ORDER_COUNT = 120
"""How many orders a page holds. It is a whole number of rotations of pairs, and of up to six systems."""
LONGEST_NAME = 80
"""Less than in the window, which leaves room for the number that tells namesakes apart."""
MAX_FILE_BYTES = 4 * 2**20
_LONGEST_TRIAL_S = 10**9


class RefusedFiles(WorkbenchError):
    """Some files were refused. The others were imported, as `summary` tells."""

    def __init__(self, summary: str, errors: Sequence[FileError]) -> None:
        super().__init__(f"{summary} Not imported: {'; '.join(map(str, errors))}")
        self.summary, self.errors = summary, errors


def digest(test: ListeningTest, *parts: object) -> str:
    """A hash that cannot be matched to guesses at its parts, because the test's key never leaves the project."""
    return hashlib.sha256(json.dumps([test.key, *parts]).encode()).hexdigest()


def public_id(test: ListeningTest) -> str:
    return digest(test, "test")[:24]


@lru_cache(maxsize=ORDER_COUNT)
def trials_of(design: Design, order: int) -> Sequence[Trial]:
    """Returns an order of trials from a cache, since a served test needs it again for every answer."""
    return tuple(trials_for(design, order))


def order_check(test: ListeningTest, trials: Sequence[Trial]) -> str:
    """Proves that answers were given to these very trials. A wrong order would credit the wrong systems."""
    return digest(test, "order", *((each.sentence, each.systems, each.reference, each.is_practice) for each in trials))[
        :12
    ]


def import_returns(
    store: ListeningStore, test: ListeningTest, paths: Sequence[Path], progress: Progress = silent
) -> str:
    """Merge the files, or folders of them, and say what they added. Raises `RefusedFiles` after taking the good."""
    added: list[tuple[str, int]] = []
    errors = []
    for path in counted(list(_files(paths)), "Importing", progress):
        try:
            added.append(_merge(store, test, path))
        except FileError as error:
            errors.append(error)
    if errors:
        raise RefusedFiles(_summary(added), errors)
    return _summary(added)


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        inside = sorted(path.glob("[!.]*.[jJ][sS][oO][nN]")) if path.is_dir() else []
        yield from inside or [path]


def _merge(store: ListeningStore, test: ListeningTest, path: Path) -> tuple[str, int]:
    """The listener's name in the project, and how many answers were new."""
    arrival, answers = _read(test, path)
    listeners = store.listeners(test)
    listener = next((known for known in listeners if known.token == arrival.token), None)
    if listener is None:
        listener = replace(arrival, name=free_name(arrival.name, listeners))
    elif listener.order != arrival.order or contradicts(answers, store.answers(test, listener.name)):
        raise FileError(path, f"its answers differ from those already imported for {listener.name!r}")
    elif listener.replies and arrival.replies and listener.replies != arrival.replies:
        raise FileError(path, f"its replies about the listener differ from those imported for {listener.name!r}")
    else:
        listener = replace(listener, replies=arrival.replies)
    answers = [replace(answer, listener=listener.name) for answer in answers]
    return listener.name, store.record(test, listener, answers) if answers else 0


def free_name(name: str, listeners: Sequence[Listener]) -> str:
    taken = {listener.name.casefold() for listener in listeners}
    candidates = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(candidate for candidate in candidates if candidate.casefold() not in taken)


def contradicts(answers: Sequence[Answer], stored: Sequence[Answer]) -> bool:
    given = {answer.number: (answer.values, answer.typed) for answer in stored}
    return any(given[each.number] != (each.values, each.typed) for each in answers if each.number in given)


def _summary(added: Sequence[tuple[str, int]]) -> str:
    answers, listeners = sum(new for _, new in added), {name for name, new in added if new}
    idle = sum(not new for _, new in added)
    summary = f"Added {count_of(answers, 'answer')}" + (
        f" from {count_of(len(listeners), 'listener')}." if answers else "."
    )
    return summary + (f" {count_of(idle, 'file')} held nothing new." if idle else "")


def _read(test: ListeningTest, path: Path) -> tuple[Listener, list[Answer]]:
    if path.is_dir():
        raise FileError(path, "the folder holds no .json file")
    text = decode(read_bytes(path, MAX_FILE_BYTES), path)
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = "cut short or damaged; ask for it again" if FORMAT in text else "not a listener's file of answers"
        raise FileError(path, cause) from error
    try:
        return read_sitting(test, record)
    except WorkbenchError as error:
        raise FileError(path, str(error)) from error


def read_sitting(test: ListeningTest, record: Any) -> tuple[Listener, list[Answer]]:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise WorkbenchError("not a listener's file of answers")
    if record.get("test") != public_id(test):
        raise WorkbenchError(f"holds answers to another test than {test.design.name!r}")
    listener = Listener(name_in(record), _field(record, "order", int), token_in(record))
    trials = trials_of(test.design, listener.order) if 0 <= listener.order < ORDER_COUNT else ()
    if not trials or record.get("check") != order_check(test, trials):
        raise WorkbenchError("its order of trials is not one of this test's")
    if record.get("replies") is not None:
        listener = replace(listener, replies=checked_replies(test.design.questions, record["replies"]))
    entries = _field(record, "answers", list)
    if len(entries) > len(trials):
        raise WorkbenchError(f"holds {len(entries)} answers, but the test has {len(trials)} trials")
    return listener, [_answer(test, listener, number, trials[number], entry) for number, entry in enumerate(entries)]


def _answer(test: ListeningTest, listener: Listener, number: int, trial: Trial, entry: Any) -> Answer:
    try:
        if _field(entry, "number", int) != number:
            raise WorkbenchError("it is missing or out of order")
        values, typed, seconds = _field(entry, "values", list), _field(entry, "typed", str), entry.get("seconds")
        check_answer(test.design, trial, values, typed)
        if type(seconds) not in (int, float) or not 0 <= seconds <= _LONGEST_TRIAL_S:
            raise WorkbenchError("its 'seconds' is missing or damaged")
    except WorkbenchError as error:
        raise WorkbenchError(f"answer {number + 1}: {error}") from error
    return Answer(listener.name, number, trial, tuple(map(float, values)), printable(typed), float(seconds))


def _field(record: Any, key: str, kind: type[Value]) -> Value:
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, kind) or isinstance(value, bool):
        raise WorkbenchError(f"its {key!r} is missing or damaged")
    return value


def token_in(record: Any) -> str:
    if not re.fullmatch("[0-9a-f]{32}", token := _field(record, "token", str)):
        raise WorkbenchError("its 'token' is damaged")
    return token


def name_in(record: Any) -> str:
    given = _field(record, "name", str)
    if len(given) > LONGEST_NAME:
        raise WorkbenchError(f"a listener's name can have at most {LONGEST_NAME} characters")
    return one_line(given) or "Unnamed"
