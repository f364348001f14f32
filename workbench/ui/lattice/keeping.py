"""The lane in which words are selected, and the commands that keep their rendering for the whole voice."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPainter

from workbench.engine.overriding.apply_kept import kept_from
from workbench.project.edit.label_edits import EditRefused
from workbench.project.store.overrides import save_kept
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.output_lanes import WordLane
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Drag, Frame, Hover, Pointer


def keep(model: LatticeModel) -> None:
    number, words = model.selected_words()
    request, sentence = model.scene.passage.requests[number], model.scene.passage.sentences[number]
    if request.like:
        raise EditRefused("words of a copied recording cannot be kept; type its text instead")
    phrase, kept = kept_from(sentence.path, words, request.text)
    save_kept(model.session.project.history, phrase, kept)
    limit = "" if kept.overrides.pins else ", but only its pronunciation and prosody: frames cannot be kept"
    model.session.tell(f"“{phrase}” is kept for the whole voice{limit}")


def stop_keeping(model: LatticeModel) -> None:
    number, words = model.selected_words()
    found = [each for each in model.scene.passage.sentences[number].plan.kept if set(each.words) & set(words)]
    if not found:
        raise EditRefused("pick a kept word first; those are underlined")
    save_kept(model.session.project.history, found[0].phrase, None)
    model.session.tell(f"“{found[0].phrase}” is no longer kept")


class KeepingWordLane(WordLane):
    """The lane of words. It shades those that are selected, and underlines those that have a kept rendering."""

    def paint(self, painter: QPainter, frame: Frame) -> None:
        model, theme = self.model, colours()
        if model.word_run:
            painter.fillRect(frame.box(*model.words_span_s(*model.word_run)), tint(theme.warning, 70))
        for _, span_s in model.kept_spans_s():
            box = frame.box(*span_s).adjusted(1, 0, -1, 0)
            painter.fillRect(box, tint(theme.accent, 40))
            painter.fillRect(box.adjusted(0, box.height() - 3, 0, 0), tint(theme.accent))
        super().paint(painter, frame)

    def press(self, pointer: Pointer) -> Drag | None:
        model, passage = self.model, self.model.scene.passage

        def extend(moved: Pointer) -> None:
            model.extend_words_to(passage.column_at(moved.time_s))

        if pointer.holds(Qt.KeyboardModifier.ShiftModifier) and model.speech.cell:
            extend(pointer)
        else:
            # A right click within the selection leaves it for the context menu to act on.
            if not QGuiApplication.mouseButtons() & Qt.MouseButton.RightButton:
                model.word_run = None
            super().press(pointer)
        return Drag(extend)

    def hover(self, pointer: Pointer) -> Hover:
        for phrase, (start_s, end_s) in self.model.kept_spans_s():
            if start_s <= pointer.time_s < end_s:
                return Hover(f"“{phrase}” is kept for the whole voice. K keeps it anew, and Shift+K stops keeping it.")
        return Hover(f"{super().hover(pointer).tip} Drag across words and press K to keep them for the whole voice.")
