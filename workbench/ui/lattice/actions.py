"""The lattice's menu and keys."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.ui.actions import Action, switch
from workbench.ui.lattice import hearing, keeping
from workbench.ui.lattice import override_commands as override
from workbench.ui.lattice.model import LatticeModel

_HEAR, _SELECT = "Lattice/Hear it another way", "Lattice/Select"


def lattice_actions(model: LatticeModel, within: Sequence[QWidget]) -> list[Action]:
    def play_or_stop(from_s: float = 0.0) -> None:
        playback = model.session.playback
        playback.stop() if playback.owner is not None else model.speech.play(from_s)

    def next_worst() -> None:
        model.next_worst_join()
        hearing.its_join(model)

    ask_pronunciation = partial(override.ask_pronunciation, model, within[0])
    actions = [
        Action("Lattice", "Play the text, or stop", play_or_stop, "Space"),
        Action("Lattice", "Hear it in this sentence", partial(hearing.in_sentence, model), "Return Enter"),
        Action(
            _HEAR, "Hear the best path through it", partial(hearing.in_best_path, model), "Shift+Return Shift+Enter"
        ),
        Action(_HEAR, "Hear it alone", partial(hearing.alone, model), "A"),
        Action(_HEAR, "Hear it in its recording", partial(hearing.in_recording, model), "R"),
        Action(_HEAR, "Hear its join", partial(hearing.its_join, model), "J"),
        Action(_HEAR, "Hear it with and without smoothing", partial(hearing.with_and_without_smoothing, model), "S"),
        Action("Lattice", "Pin or unpin it", partial(override.toggle_pin, model), "P"),
        Action("Lattice", "Ban it in this sentence", partial(override.toggle_ban, model), "X"),
        Action("Lattice", "Ban it from the whole voice", partial(override.ban_everywhere, model), "Shift+X"),
        Action("Lattice", "Change the word's pronunciation…", ask_pronunciation, "W"),
        Action("Lattice", "Reset the sentence's prosody", partial(override.reset_prosody, model)),
        Action("Lattice", "Keep the words for the whole voice", partial(keeping.keep, model), "K"),
        Action("Lattice", "Stop keeping them", partial(keeping.stop_keeping, model), "Shift+K"),
        Action(_SELECT, "Select a word more to the left", partial(model.extend_words, -1), "Shift+Left"),
        Action(_SELECT, "Select a word more to the right", partial(model.extend_words, 1), "Shift+Right"),
        Action(_SELECT, "Previous unit", partial(model.step_across, -1), "Left"),
        Action(_SELECT, "Next unit", partial(model.step_across, 1), "Right"),
        Action(_SELECT, "Cheaper candidate", partial(model.step_down, -1), "Up"),
        Action(_SELECT, "Dearer candidate", partial(model.step_down, 1), "Down"),
        Action(_SELECT, "Previous join", partial(model.next_join, -1), "Ctrl+Left"),
        Action(_SELECT, "Next join", partial(model.next_join, 1), "Ctrl+Right"),
        Action("Lattice", "Next worst join", next_worst, "N"),
        switch("Lattice", "Show runner-up paths", model, "shows_runners_up", "U", model.changed.emit),
    ]
    return [replace(action, within=within, enabled=lambda: model.speech.passage) for action in actions]
