"""The lexicon's widget."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import Preset
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import WorkbenchError
from workbench.progress import Progress
from workbench.project.edit.lexicon import entries, export_lexicon, import_lexicon, lexicon_key, remove_word, set_word
from workbench.project.reports.guessed_words import GuessedWord
from workbench.project.store.history import Kind, Step
from workbench.text.lexicon import as_typed, parse_pronunciation
from workbench.ui.dialogs import ask_file, ask_save, sentence
from workbench.ui.lexicon.guessed import GuessedList
from workbench.ui.refusals import report
from workbench.ui.session import Session
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import STRETCH, LazyPanel, button, column, label, row


class LexiconPanel(LazyPanel):
    def __init__(self, session: Session, preset: Callable[[], Preset]) -> None:
        super().__init__()
        self._session, self._preset = session, preset
        self.word, self.phones = QLineEdit(placeholderText="Word"), QLineEdit(placeholderText="Pronunciation")
        self.problem = label(role="warning", wrap=True)
        self.table: Table[tuple[str, str]] = Table(
            [Column("Word", lambda entry: entry[0], 14), Column("Pronunciation", lambda entry: entry[1])],
            "Type a word to see how it is read, change that, and press Enter. Your entries are listed here.",
        )
        self.hear = button("Hear", self._hear)
        entry = row(self.word, self.phones, self.hear, button("Set", self._set), grow=1)
        self.remove = button("Remove", self._remove)
        self.export = button("Export…", lambda: ask_save(self, "Export the lexicon", "lexicon.txt", self._export))
        files = row(
            self.remove,
            STRETCH,
            button(
                "Import…", lambda: ask_file(self, "Import a lexicon", "Text (*.txt *.tsv *.csv *.dict)", self._import)
            ),
            self.export,
        )
        self.guessed = GuessedList(session)
        lists = row(column(label("Your entries"), self.table, files, grow=1), self.guessed, grow=0)
        lists.setStretch(1, 1)
        self.setLayout(column(entry, self.problem, lists, grow=2, margin=3))
        self.guessed.table.picked.connect(self._show_guess)
        self.guessed.table.chosen.connect(lambda _: self.phones.setFocus())
        self.word.textEdited.connect(self._suggest)
        self.word.returnPressed.connect(self.phones.setFocus)
        self.phones.returnPressed.connect(self._set)
        self.table.picked.connect(self._show_entry)
        session.edited.connect(self._follow)
        if not session.project.language.reads_text:
            self.table.empty_text = "This voice is given phones and not words, so it needs no lexicon."
            self.setEnabled(False)
        self._refresh()

    def set_on_show(self, is_on_show: bool) -> None:
        self.guessed.set_on_show(is_on_show)

    def _show_guess(self, word: GuessedWord) -> None:
        self.word.setText(word.text)
        self.phones.setText(word.pronunciation)

    def _follow(self, step: Step) -> None:
        if step.touched(Kind.LEXICON):
            self._refresh()

    def _refresh(self) -> None:
        project = self._session.project
        self.table.set_rows(list(entries(project).items()))
        self.problem.hide()
        self.remove.setEnabled(False)
        self.export.setEnabled(bool(self.table.rows))

    def _show_entry(self, entry: tuple[str, str]) -> None:
        self.word.setText(entry[0])
        self.phones.setText(entry[1])
        self.remove.setEnabled(True)

    def _suggest(self, text: str) -> None:
        project = self._session.project
        if project.language.reads_text:
            words = project.language.read_text(text[:100], project.phoneset, project.lexicon).words
            syllables = tuple(syllable for word in words for syllable in word.pronunciations[0])
            self.phones.setText(as_typed(syllables, project.language, project.phoneset))

    def _set(self) -> None:
        try:
            set_word(self._session.project, self.word.text(), self.phones.text())
        except WorkbenchError as error:
            self._complain(str(error))

    def _hear(self) -> None:
        """The word as the fields have it, whether it is set or not."""
        session, preset, word, text = self._session, self._preset(), self.word.text(), self.phones.text()

        def work(progress: Progress) -> Synthesis:
            voice = session.project.voice(progress)
            lexicon = {lexicon_key(word) or "a": parse_pronunciation(text, voice.language, voice.phoneset)}
            return speak(replace(voice, lexicon=lexicon), Request(next(iter(lexicon))), preset, progress)

        self.problem.hide()
        session.jobs.start(
            "Speaking the word",
            work,
            lambda said: session.playback.play(self, said.samples, said.rate),
            partial(report, show=self._complain),
        )

    def _complain(self, message: str) -> None:
        self.problem.setText(sentence(message))
        self.problem.show()

    def _remove(self) -> None:
        if self.table.current:
            remove_word(self._session.project, self.table.current[0])

    def _import(self, path: Path) -> None:
        self._session.tell(f"Imported {import_lexicon(self._session.project, path):,} words")

    def _export(self, path: Path) -> None:
        export_lexicon(self._session.project, path)
        self._session.tell(f"Wrote {path}")
