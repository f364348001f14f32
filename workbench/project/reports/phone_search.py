"""Finds every instance of a sequence of phones."""

from dataclasses import dataclass

from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, silent
from workbench.project.recordings.utterances import Utterances

ANY = "*"


@dataclass(frozen=True)
class Hit:
    utterance: str
    start: int
    end: int
    context: str
    """The matched phones in brackets, with up to two phones on each side."""


def find_phones(utterances: Utterances, query: str, progress: Progress = silent) -> list[Hit]:
    """Returns every place where the labels match `query`.

    The query is phones separated by spaces, where * stands for any one phone. A query of nothing but * finds nothing.
    """
    phoneset, wanted = utterances.speaker.phoneset, []
    for symbol in query.split():
        phone = ANY if symbol == ANY else phoneset.resolve(symbol)
        if phone is None:
            raise WorkbenchError(f"{symbol!r} is not one of the phones: {' '.join(phoneset.names)}")
        wanted.append(phone)
    fixed, hits = [(offset, phone) for offset, phone in enumerate(wanted) if phone != ANY], []
    for name in counted(utterances.names() if fixed else [], "Searching", progress):
        labels = utterances.current(name).labels
        phones = labels.phones
        starts = list(range(len(phones) - len(wanted) + 1))
        for offset, phone in fixed:
            starts = [start for start in starts if phones[start + offset] == phone]
        for start in starts:
            stop = start + len(wanted)
            context = f"{' '.join(phones[max(start - 2, 0) : start])} [{' '.join(phones[start:stop])}] "
            hits.append(
                Hit(name, labels.bounds[start], labels.bounds[stop], context + " ".join(phones[stop : stop + 2]))
            )
    return hits
