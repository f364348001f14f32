"""What the lattice's lanes share: the scene, and what picking a candidate does."""

from PySide6.QtCore import QObject, Signal

from workbench.engine.synthesis import source_of
from workbench.ui.editor.model import EditorModel
from workbench.ui.lattice.scene import Scene
from workbench.ui.speech.model import SpeechModel
from workbench.ui.speech.passage import Cell


class LatticeModel(QObject):
    changed = Signal()
    source_opened = Signal()

    def __init__(self, speech: SpeechModel, editor: EditorModel) -> None:
        super().__init__(speech)
        self.speech, self.editor = speech, editor
        self._scene: Scene | None = None
        speech.changed.connect(self.changed)
        speech.selected.connect(self.changed)

    @property
    def scene(self) -> Scene:
        assert self.speech.passage is not None
        if self._scene is None or self._scene.passage is not self.speech.passage:
            self._scene = Scene(self.speech.passage)
        return self._scene

    @property
    def selection_s(self) -> tuple[float, float]:
        if self.speech.cell is None:
            return -1.0, -1.0
        start_s, end_s = self.scene.passage.bounds_s[self.speech.cell.column :][:2]
        return float(start_s), float(end_s)

    def pick(self, cell: Cell) -> None:
        """Select a candidate, and open its recording at that spot."""
        self.speech.select(cell)
        self.speech.view.reveal(*self.selection_s)
        source = source_of(self.scene.passage.locate(cell.column)[0].pool, cell.candidate)
        self.editor.show_stretch(source.utterance, source.start, source.end)
        self.source_opened.emit()
