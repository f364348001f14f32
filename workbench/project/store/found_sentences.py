"""The sentences that were found in each chapter, which are kept so that no search is made twice."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from workbench.project.store.catalogue import Catalogue
from workbench.speech.stretch import Stretch

_KEY = "chapters"


@dataclass(frozen=True)
class FoundSentence:
    name: str
    stretch: Stretch
    text: str
    spoken: str = ""


@dataclass(frozen=True)
class FoundChapter:
    stamp: str
    """The audio file's size and date. While they stay the same, its digest is not computed again."""
    audio_digest: str
    text_digest: str
    sentences: tuple[FoundSentence, ...] = ()
    extra_speech: tuple[Stretch, ...] = ()
    """The speech that is not in the text."""
    unread: tuple[tuple[str, ...], ...] = ()
    """Each run of sentences that were not found."""


def found_chapters(catalogue: Catalogue) -> dict[str, FoundChapter]:
    """Returns what was found, by the name of the chapter's recording."""
    return {name: _from_stored(stored) for name, stored in catalogue.setting(_KEY, {}).items()}


def keep_chapters(catalogue: Catalogue, chapters: Mapping[str, FoundChapter]) -> None:
    if chapters:
        catalogue.set_settings(**{_KEY: {name: asdict(chapter) for name, chapter in chapters.items()}})


def _from_stored(stored: Mapping[str, Any]) -> FoundChapter:
    return FoundChapter(
        stored["stamp"],
        stored["audio_digest"],
        stored["text_digest"],
        tuple(FoundSentence(**{**each, "stretch": Stretch(**each["stretch"])}) for each in stored["sentences"]),
        tuple(Stretch(**each) for each in stored["extra_speech"]),
        tuple(map(tuple, stored["unread"])),
    )
