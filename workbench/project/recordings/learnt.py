"""What was last relearned, and the automatic labels that follow from it.

Relearned labels are not stored. The history holds the boundary model, which is applied to the labels in the catalogue
whenever an utterance is read. So a step is small, new recordings gain too, and no boundary is ever moved twice.
"""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from workbench.align.relearning.boundaries import BoundaryModel
from workbench.project.recordings.utterance import Utterance
from workbench.project.store.catalogue import Catalogue, Origin
from workbench.project.store.history import History, Kind
from workbench.speech.segmentation import Segmentation

MODEL_KEY = ""
"""The key of the item that holds the model. No utterance has this name."""


@dataclass(frozen=True, eq=False)
class Learnt:
    """The items of the kind `LEARNT`, at one moment.

    Beside the model there is an item for each utterance that had corrections. It holds a copy of them, to which the
    speaker's models are fitted, and under "held" any automatic labels that the model must not replace.
    """

    texts: Mapping[str, str]
    _last: dict[object, Segmentation] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def checksum(self) -> int:
        return zlib.crc32(repr(sorted(self.texts.items())).encode()) if self.texts else 0

    @cached_property
    def model(self) -> BoundaryModel | None:
        stored = self._item(MODEL_KEY)
        return BoundaryModel.from_json(stored) if stored else None

    @cached_property
    def moves_supplied(self) -> bool:
        """Whether the user asked for the labels that came with the corpus to be relabelled too."""
        return bool(self._item(MODEL_KEY).get("supplied"))

    def get(self, kind: Kind, key: str) -> Any:
        """Returns a correction as it was at the moment of relearning."""
        return self._item(key).get(kind)

    def applied(self, utterance: Utterance) -> Utterance:
        """Returns an utterance that has no corrections yet with its relearned labels."""
        labels, held = utterance.labels, self._item(utterance.name).get("held")
        if held and held["of"] == _identity(utterance):
            moves = held["moves"] or [0] * len(labels.bounds)
            labels = replace(labels, bounds=tuple(map(sum, zip(labels.bounds, moves, strict=True))))
        elif self.model and is_in_scope(utterance.record.origin, self.moves_supplied):
            labels = self._relabelled(self.model, utterance)
        else:
            return utterance
        return replace(utterance, labels=labels, automatic=replace(utterance.automatic, labels=labels))

    def _relabelled(self, model: BoundaryModel, utterance: Utterance) -> Segmentation:
        """Each edit reads its utterance several times, which is slow for a long one. So the last result is kept."""
        phoneset = utterance.speaker.phoneset
        key = utterance.record.digest, utterance.labels, phoneset
        if (labels := self._last.get(key)) is None:
            labels = model.relabel(utterance.analysis.frames, utterance.labels, utterance.rate, phoneset)
            self._last.clear()
            self._last[key] = labels
        return labels

    def _item(self, key: str) -> dict[str, Any]:
        return dict(json.loads(self.texts[key])) if key in self.texts else {}


NOTHING_LEARNT = Learnt({})


def is_in_scope(origin: str, supplied: bool) -> bool:
    """Says whether labels of this origin are relabelled. `supplied` is true if the user asked for the corpus's too."""
    return origin == Origin.ALIGNED or (supplied and origin == Origin.SUPPLIED)


def held_form(unlearnt: Utterance, labels: Segmentation) -> dict[str, Any]:
    """Returns the stored form of automatic labels that are to stay, for as long as those of `unlearnt` do."""
    moves = [new - old for old, new in zip(unlearnt.labels.bounds, labels.bounds, strict=True)]
    return {"of": _identity(unlearnt), "moves": moves if any(moves) else []}


def approved_names(catalogue: Catalogue, history: History) -> list[str]:
    """Returns the utterances whose labels a person has approved for their present audio, without reading that."""
    names = [name for name, text in history.texts(Kind.LABELS).items() if '"approved":true' in text]
    records = catalogue.records
    return [
        name for name in names if name in records and history.get(Kind.LABELS, name)["audio"] == records[name].digest
    ]


def _identity(unlearnt: Utterance) -> int:
    return zlib.crc32(json.dumps([unlearnt.record.digest, unlearnt.labels.bounds]).encode())
