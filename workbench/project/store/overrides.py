"""Reads and writes the pins, bans, pronunciations and prosody that a person set for sentences, and kept renderings."""

import json
from collections.abc import Mapping
from functools import lru_cache

from workbench.engine.kept import Kept, KeptRenderings
from workbench.engine.overrides import Overrides, sentence_key
from workbench.project.store.history import History, Kind


def stored_overrides(history: History) -> dict[str, Overrides]:
    """Returns the overrides of every sentence that has any, keyed by its `sentence_key`."""
    items = history.texts(Kind.OVERRIDES).items()
    return {sentence_key(text): _parsed_overrides(stored) for text, stored in items}


@lru_cache(maxsize=4096)
def _parsed_overrides(stored: str) -> Overrides:
    return Overrides.from_json(json.loads(stored))


def save_overrides(history: History, step: str, text: str, overrides: Overrides) -> None:
    """Stores the overrides of the sentence `text`, as a step of the undo history with the name `step`."""
    save_all_overrides(history, step, {text: overrides})


def save_all_overrides(history: History, step: str, sentences: Mapping[str, Overrides]) -> None:
    """Stores the overrides of several sentences, keyed by their text, as one step."""
    # A stored key may have its accents decomposed. It keeps its spelling, so that a sentence never has two items.
    spelled = {sentence_key(text): text for text in history.texts(Kind.OVERRIDES)}
    keyed = {sentence_key(text): each for text, each in sentences.items()}
    history.commit(step, {(Kind.OVERRIDES, spelled.get(key, key)): each.to_json() for key, each in keyed.items()})


def stored_kept(history: History) -> KeptRenderings:
    """Returns the renderings of words and phrases that are kept for the whole voice."""
    return KeptRenderings(history.texts(Kind.KEPT))


def save_kept(history: History, phrase: str, kept: Kept | None) -> None:
    """Stores the rendering of a phrase in place of any earlier one, as one step. None removes the rendering."""
    step = f"Keep “{phrase}”" if kept else f"Stop keeping “{phrase}”"
    history.commit(step, {(Kind.KEPT, phrase): kept.to_json() if kept else None})
