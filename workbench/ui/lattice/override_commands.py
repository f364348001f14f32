"""Pins, bans and pronunciations. Each is stored as a step, and the sentence is then spoken again."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QWidget

from workbench.engine.overrides import Ban, Overrides
from workbench.engine.overriding.apply_overrides import ban_of, pin_of, pinned_column
from workbench.project.edit.label_edits import EditRefused
from workbench.project.edit.lexicon import set_word
from workbench.project.edit.tuning_store import set_voice_ban
from workbench.project.store.overrides import save_overrides
from workbench.speech.transcription import NO_WORD
from workbench.text.lexicon import parse_pronunciation
from workbench.ui.dialogs import Form
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.pronouncing import pronunciation_box


def store(model: LatticeModel, step: str, sentence: int, overrides: Overrides) -> None:
    request = model.scene.passage.requests[sentence]
    if request.like:
        raise EditRefused("a copied recording cannot have overrides; type its text instead")
    save_overrides(model.session.project.history, step, request.text, overrides)
    model.session.tell(f"Saved: {step}")


def _picked(model: LatticeModel) -> tuple[int, Overrides]:
    number = model.scene.passage.sentence_number(model.cell.column)
    return number, model.overrides(number)


def is_pinned(model: LatticeModel) -> bool:
    return model.speech.cell is not None and model.speech.cell in model.pinned_cells()


def _without_pin(model: LatticeModel, overrides: Overrides) -> Overrides:
    sentence, column = model.located
    return replace(
        overrides, pins=tuple(pin for pin in overrides.pins if (pinned_column(sentence.pool, pin) or [-1])[0] != column)
    )


def toggle_pin(model: LatticeModel) -> None:
    (number, overrides), pin = _picked(model), pin_of(model.located[0].pool, model.cell.candidate)
    freed = _without_pin(model, overrides)
    if is_pinned(model):
        store(model, f"Unpin {pin.name}", number, freed)
    else:
        store(model, f"Pin {pin.name} from {pin.utterance}", number, replace(freed, pins=(*freed.pins, pin)))


def toggle_ban(model: LatticeModel) -> None:
    (number, overrides), ban = _picked(model), ban_of(model.located[0].pool, model.cell.candidate)
    if ban in overrides.bans:
        store(
            model,
            f"Lift the ban on {ban.name}",
            number,
            replace(overrides, bans=tuple(each for each in overrides.bans if each != ban)),
        )
    else:
        model.opens_next_choice = True
        overrides = _without_pin(model, overrides) if is_pinned(model) else overrides
        store(
            model, f"Ban {ban.name} from {ban.utterance} here", number, replace(overrides, bans=(*overrides.bans, ban))
        )


def ban_everywhere(model: LatticeModel) -> None:
    """The voice is made of half phones, so a frame takes the one it lies in with it."""
    pool = model.located[0].pool
    ban, voice = ban_of(pool, model.cell.candidate), pool.voice
    row = voice.row_at(voice.numbers[ban.utterance], ban.start)
    if pool.targets.are_frames and row is not None:
        ban = Ban(ban.utterance, int(voice.units.start[row]), int(voice.units.start[row + 1]), ban.name)
    model.opens_next_choice = True
    set_voice_ban(model.session.project.utterances, ban, is_banned=True)
    model.session.tell(f"{ban.name} from {ban.utterance} is banned from the whole voice")


def reset_prosody(model: LatticeModel) -> None:
    number, overrides = _picked(model)
    store(model, "Reset the sentence's prosody", number, replace(overrides, shapes={}))


def ask_pronunciation(model: LatticeModel, parent: QWidget) -> None:
    (number, overrides), (sentence, column), project = _picked(model), model.located, model.session.project
    transcription, pool = sentence.plan.transcription, sentence.pool
    at = transcription.tokens[pool.targets.phone[pool.columns.bounds[column + 1] - 1]].word
    if at == NO_WORD:
        raise EditRefused("pick a unit within a word first")
    word = transcription.words[at]
    field = pronunciation_box(word, project.language, project.phoneset)
    everywhere = QCheckBox("Wherever this word occurs (the lexicon)")

    def accept() -> None:
        pronunciations = {key: value for key, value in overrides.pronunciations.items() if key != at}
        if everywhere.isChecked():
            set_word(project, word.text, field.currentText())
        else:
            pronunciations[at] = parse_pronunciation(field.currentText(), project.language, project.phoneset)
        store(model, f"Pronounce “{word.text}” anew", number, replace(overrides, pronunciations=pronunciations))

    intro = f"How to say “{word.text}”. {project.language.pronunciation_help}"
    Form(parent, "Pronunciation", "Speak", accept, intro).ask(("", field), ("", everywhere))
