"""A test's sentences, and the ways to come by them."""

import secrets
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPlainTextEdit, QSpinBox, QWidget

from workbench.errors import WorkbenchError
from workbench.formats.sentences import read_sentences
from workbench.formats.textfile import write_text
from workbench.listening.design.recorded import RecordedSentences
from workbench.listening.design.validation import MOST_SENTENCES
from workbench.listening.model import System
from workbench.listening.stimuli.speaking import LARGEST_POOL, most_different, presets_to_compare
from workbench.progress import Progress
from workbench.project.edit.tuning_store import kept_sentences
from workbench.ui.dialogs import ask_file, ask_save
from workbench.ui.refusals import report
from workbench.ui.session import Session
from workbench.ui.widgets import STRETCH, button, column, label, row

LANE = "test design"
_CORPUS_POOL = 100
_PICK_TIP = (
    "Keep the sentences on which the two ticked presets' costs differ most. They are picked from those above if "
    f"there are more of them, and otherwise from those and {_CORPUS_POOL} of the corpus."
)


class SentenceBox(QWidget):
    failed = Signal(str)

    def __init__(self, session: Session, systems: Callable[[], Sequence[System]]) -> None:
        super().__init__()
        self._session, self._systems = session, systems
        is_phones = not session.project.language.reads_text
        hint = "One sentence on each line" + (", as phones between spaces" if is_phones else "")
        self.text = QPlainTextEdit(placeholderText=hint, tabChangesFocus=True)
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setAccessibleName("Sentences")
        self.count = QSpinBox(minimum=1, maximum=MOST_SENTENCES, value=12)
        self.count.setAccessibleName("How many sentences")
        self.load = button("Load…", lambda: ask_file(self, "Load sentences", "Text files (*.txt)", self._load))
        self.save = button(
            "Save…",
            lambda: ask_save(self, "Save the sentences", "sentences.txt", self._save),
            "For another synthesiser to speak, as 000.wav, 001.wav…",
        )
        self.kept = button("Test sentences", self._take_kept, "The project's own, from the Tune workspace")
        self.kept.setEnabled(bool(kept_sentences(session.project.history)))
        self.draw = button("From the corpus", self._draw, "At random. Each is synthesised without its own recording.")
        self.pick = button("Where costs differ most", self._pick, _PICK_TIP)
        self.setLayout(
            column(
                row(
                    label("Sentences, as phones" if is_phones else "Sentences", "heading"),
                    STRETCH,
                    self.kept,
                    self.load,
                    self.save,
                ),
                self.text,
                row(label("Choose"), self.count, self.draw, self.pick, STRETCH),
                grow=1,
            )
        )

    @property
    def sentences(self) -> tuple[str, ...]:
        return tuple(" ".join(line.split()) for line in self.text.toPlainText().splitlines() if line.strip())

    def propose(self, is_from_corpus: bool) -> None:
        if self.kept.isEnabled() and not is_from_corpus:
            self._take_kept()
        else:
            self._draw()

    def _show(self, sentences: Sequence[str]) -> None:
        self.text.setPlainText("\n".join(sentence.replace("\n", " ") for sentence in sentences))

    def _take_kept(self) -> None:
        self._show(kept_sentences(self._session.project.history))

    def _load(self, path: Path) -> None:
        def work(progress: Progress) -> list[str]:
            if len(sentences := read_sentences(path)) > LARGEST_POOL:
                raise WorkbenchError(f"{path}: holds {len(sentences):,} sentences; the limit is {LARGEST_POOL:,}")
            return sentences

        self._fill("Loading sentences", work)

    def _save(self, path: Path) -> None:
        try:
            write_text(path, "".join(f"{sentence}\n" for sentence in self.sentences))
        except WorkbenchError as error:
            self.failed.emit(str(error))

    def _draw(self) -> None:
        project, count, seed = self._session.project, self.count.value(), secrets.randbits(32)
        self._fill("Drawing sentences", lambda progress: RecordedSentences(project, progress).draw(count, seed))

    def _pick(self) -> None:
        project, count, systems, given = self._session.project, self.count.value(), self._systems(), self.sentences

        def work(progress: Progress) -> list[str]:
            presets, recorded = presets_to_compare(systems), RecordedSentences(project, progress)
            more = [] if len(given) > count else recorded.draw(max(_CORPUS_POOL, 2 * count), secrets.randbits(32))
            return most_different(recorded, [*given, *more], presets, count, progress)

        self._fill("Picking sentences", work)

    def _fill(self, title: str, work: Callable[[Progress], list[str]]) -> None:
        def done(sentences: list[str]) -> None:
            if self.isVisible():
                self._show(sentences)

        self._session.jobs.start(title, work, done, lambda error: report(error, self.failed.emit), LANE)
