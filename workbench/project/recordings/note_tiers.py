"""Turns an utterance's notes into tiers of a TextGrid, and such tiers back into notes."""

import re
from collections.abc import Sequence

from workbench.project.recordings.utterance import Utterance
from workbench.project.store.notes import Note, note_text
from workbench.speech.labels import Interval, Tier

STRETCHES, SPOTS, WHOLE = "notes", "spot notes", "utterance notes"
_TIER_NAME = re.compile(r"(spot |utterance )?notes?( \d+)?", re.I)


def note_tiers(notes: Sequence[Note], utterance: Utterance) -> list[Tier]:
    """Returns a tier for each kind of note that there is: on stretches, on spots, and on the whole utterance.

    The labels of a tier cannot overlap, so notes that do are put in further tiers, such as "notes 2".
    """
    digest, whole = utterance.record.digest, (0.0, utterance.sample_count / utterance.rate)
    layers: dict[str, list[list[Interval]]] = {STRETCHES: [], SPOTS: [], WHOLE: []}
    for note in sorted(notes, key=lambda note: note.span_in(digest) or whole):
        span = note.span_in(digest)
        item = Interval(*(span or whole), note.text_in(digest))
        kind = layers[WHOLE if span is None else SPOTS if item.start_s == item.end_s else STRETCHES]
        free = next((each for each in kind if each[-1].end_s <= item.start_s and each[-1].end_s < item.end_s), None)
        if free is None:
            kind.append([item])
        else:
            free.append(item)
    return [
        Tier(name if number == 1 else f"{name} {number}", tuple(items), name == SPOTS)
        for name, kind in layers.items()
        for number, items in enumerate(kind, 1)
    ]


def with_notes_from(tiers: Sequence[Tier], notes: Sequence[Note], utterance: Utterance) -> list[Note]:
    """Returns an utterance's `notes` together with those in the tiers of a label file.

    A note that the file has reworded or moved takes the place of the old one. A note that the file lacks is kept,
    because it may have been made after the file was exported.
    """
    digest = utterance.record.digest
    known = {_key(note, utterance): note for note in notes}
    read = {
        _key(note, utterance): note
        for tier in tiers
        if _TIER_NAME.fullmatch(tier.name.strip())
        for item in tier.intervals
        if item.label.strip()
        for note in [_note(item, tier, utterance, known)]
    }
    new = [note for key, note in read.items() if key not in known]
    texts, spans = {note.text for note in new}, {note.span_s for note in new} - {None}
    kept = [
        note for key, note in known.items() if key in read or not (note.text in texts or note.span_in(digest) in spans)
    ]
    return kept + new


_Key = tuple[str, tuple[int, ...]]


def _key(note: Note, utterance: Utterance) -> _Key:
    """Returns what a file shows of a note. Times are in samples, so that their rounding makes no difference."""
    digest = utterance.record.digest
    return note.text_in(digest), tuple(round(time_s * utterance.rate) for time_s in note.span_in(digest) or ())


def _note(item: Interval, tier: Tier, utterance: Utterance, known: dict[_Key, Note]) -> Note:
    rate, length = utterance.rate, utterance.sample_count
    start, end = sorted(min(max(round(time_s * rate), 0), length) for time_s in (item.start_s, item.end_s))
    if tier.name.strip().lower().startswith("utterance") and (start, end) == (0, length):
        return known.get((item.label, ())) or Note(utterance.name, note_text(item.label))
    return Note(utterance.name, note_text(item.label), (start / rate, end / rate), utterance.record.digest)
