"""Lets a worker read a corpus while the command that will import it is still loading its libraries."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.encodings import encoding_named
from workbench.progress import Progress
from workbench.project.corpus import corpus_signature, scan_corpus
from workbench.project.corpus.listing import Listing
from workbench.project.corpus_choices import CorpusChoices
from workbench.workers import begun, can_fork

_LONGEST_S = 0.8
"""A worker cannot show its progress, so it gives up on a corpus that takes longer than this to read."""
_Scan = tuple[Listing, str]
_ahead: list[Iterator[tuple[Path, CorpusChoices, _Scan] | None]] = []


class _TooLong(Exception):
    """No reader takes this for a fault in one file, so it ends the whole scan."""


def listing_and_signature(corpus: Path, progress: Progress, choices: CorpusChoices) -> _Scan:
    """Reads a corpus, unless `scanning_ahead` has just read it with the same choices."""
    if _ahead and (early := next(_ahead.pop())) and early[:2] == (corpus, choices):
        return early[2]
    return scan_corpus(corpus, progress, choices), corpus_signature(corpus, choices.transcripts)


@contextmanager
def scanning_ahead(corpus: Path, choices: CorpusChoices) -> Iterator[None]:
    """Has a worker read a corpus for the block. If that fails, the block reads it and meets the error itself."""

    def scan(folder: Path) -> tuple[Path, CorpusChoices, _Scan] | None:
        deadline = time.monotonic() + _LONGEST_S

        def watch(stage: str, done: int, total: int) -> None:
            if time.monotonic() > deadline:
                raise _TooLong

        with suppress(_TooLong, WorkbenchError, OSError):
            folder = folder.resolve()
            settled = replace(choices.within(folder), encoding=encoding_named(choices.encoding))
            return folder, settled, (scan_corpus(folder, watch, settled), corpus_signature(folder, settled.transcripts))
        return None

    with begun(scan, [corpus]) as results:
        _ahead[:] = [results] if can_fork() else []
        try:
            yield
        finally:
            _ahead.clear()
