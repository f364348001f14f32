"""What can be done to the labels at the selection."""

from collections.abc import Callable
from dataclasses import replace

from workbench.align import Acoustics
from workbench.project.edit import label_edits, realignment
from workbench.project.edit.label_edits import EditRefused, boundary_name, shortest_phone
from workbench.project.recordings.utterance import Utterance, UtteranceText
from workbench.speech.segmentation import Segmentation
from workbench.speech.transcription import NO_WORD
from workbench.text.lexicon import parse_pronunciation
from workbench.ui.editor.model import EditorModel, Snap


def _commit(model: EditorModel, step: str, labels: Segmentation) -> None:
    model.commit(step, replace(model.saved, labels=labels))


def _names(model: EditorModel, first: int, stop: int) -> str:
    phones = model.saved.labels.phones[first:stop]
    return " ".join(phones) if len(phones) <= 4 else f"{len(phones)} phones"


def _move(model: EditorModel, verb: str, to: Callable[[int], int]) -> None:
    labels, boundary = model.saved.labels, model.boundary
    if boundary is None:
        raise EditRefused("select a boundary first, with a click or with ← and →")
    moved = label_edits.move_boundary(labels, boundary, to(labels.bounds[boundary]), shortest_phone(model.rate))
    _commit(model, f"{verb} boundary {boundary_name(labels, boundary)}", moved)
    model.go(moved.bounds[boundary])


def nudge(model: EditorModel, samples: int) -> None:
    _move(model, "Nudge", lambda sample: sample + samples)


def snap(model: EditorModel, to: Snap) -> None:
    """With no boundary selected, it is the selection that snaps."""
    if model.boundary is None:
        model.select(model.snapped(model.selection[0], to), model.snapped(model.selection[1], to))
    else:
        _move(model, "Snap", lambda sample: model.snapped(sample, to))


def add_boundary(model: EditorModel) -> None:
    """At the cursor, or at both ends of the selection. A selected phone is split in the middle."""
    labels, (start, end) = model.saved.labels, model.selection
    places = sorted({start, end} - set(labels.bounds)) or [(start + end) // 2]
    for place in places:
        labels = label_edits.add_boundary(labels, model.snapped(place, model.snap), shortest_phone(model.rate))
    _commit(model, f"Split {_names(model, *model.phones)}", labels)
    model.select(model.snapped(places[0], model.snap), model.snapped(places[-1], model.snap))


def split(model: EditorModel) -> None:
    model.select(*model.saved.labels.span(model.phone))
    add_boundary(model)


def insert(model: EditorModel, phone: str) -> None:
    start, end = model.selection
    if model.has_stretch and model.selection == model.saved.labels.span(model.phone):
        end = start
    labels = label_edits.insert_phone(model.saved.labels, start, end, phone, shortest_phone(model.rate))
    _commit(model, f"Insert {phone}", labels)
    model.select(*labels.span(labels.index_at((start + end) // 2)))


def merge(model: EditorModel) -> None:
    """The phones around the selected boundary, or the selected ones; a lone phone takes the next."""
    first, stop = (model.boundary - 1, model.boundary + 1) if model.boundary else model.phones
    stop = max(stop, first + 2)
    labels = label_edits.merge_phones(model.saved.labels, first, stop)
    _commit(model, f"Merge {_names(model, first, stop)}", labels)
    model.select(*labels.span(first))


def delete(model: EditorModel) -> None:
    if model.boundary:
        merge(model)
    elif model.has_stretch:
        first, stop = model.phones
        labels = label_edits.delete_phones(model.saved.labels, first, stop)
        _commit(model, f"Delete {_names(model, first, stop)}", labels)
        model.select(labels.bounds[first])
    else:
        raise EditRefused("select a phone or a boundary first")


def relabel(model: EditorModel, phone: str) -> None:
    labels = model.saved.labels
    _commit(model, f"Relabel {labels.phones[model.phone]} as {phone}", label_edits.relabel(labels, model.phone, phone))


def revert(model: EditorModel, everything: bool = False) -> None:
    """Automatic labels are for the corpus's words, so where a person has changed those, a stretch is aligned again."""
    saved = model.saved
    original, whole = UtteranceText(saved.record.text), (0, saved.sample_count)
    if everything and saved.has_automatic_labels:
        reverted = replace(saved, labels=saved.automatic.labels, script=original, is_approved=False, stresses=())
    elif saved.words and saved.has_speech and (saved.script != original or not saved.has_automatic_labels):
        realign(model, whole if everything else model.stretch)
        return
    elif everything or saved.has_automatic_labels:
        start, end = whole if everything else model.selection
        reverted = replace(saved, labels=label_edits.revert(saved.labels, saved.automatic.labels, start, end))
    else:
        raise EditRefused("this recording has no automatic labels to go back to")
    if not reverted.corrections(saved):
        raise EditRefused("these labels are the automatic ones already")
    model.commit("Revert all labels and the transcript" if everything else "Revert labels", reverted)


def selected_word(model: EditorModel) -> int:
    word = model.saved.match.transcription.tokens[model.phone].word
    if word == NO_WORD:
        raise EditRefused("select a word first")
    return word


def set_text(model: EditorModel, text: str) -> None:
    if text != model.saved.script.text or model.needs_transcript:
        _align(model, "Edit transcript", lambda saved, acoustics: realignment.with_text(saved, text, acoustics))


def set_pronunciation(model: EditorModel, word: int, text: str) -> None:
    pronunciation = parse_pronunciation(text, model.saved.speaker.language, model.saved.speaker.phoneset)
    step = f"Pronounce “{model.saved.words[word].text}” anew"
    _align(model, step, lambda saved, acoustics: realignment.with_pronunciation(saved, word, pronunciation, acoustics))


def realign(model: EditorModel, stretch: tuple[int, int] | None) -> None:
    _align(model, "Realign", lambda saved, acoustics: realignment.realigned(saved, acoustics, stretch))


def _align(model: EditorModel, step: str, work: Callable[[Utterance, Acoustics], Utterance]) -> None:
    judge = model.session.project.judge
    model.commit_later(step, lambda saved: work(saved, judge.acoustics))
