"""The plot of a phone's instances, with the choice of phone. It follows the edits."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from workbench.errors import Cancelled
from workbench.plurals import count_of
from workbench.progress import Progress, counted
from workbench.project.reports.instances import Instance, RankedInstances, instances_in, ranked
from workbench.project.store.history import UTTERANCE_KINDS, Kind, Step
from workbench.speech.phoneset import SILENCE
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.phonetics.instance_plot import InstancePlot
from workbench.ui.widgets import OneLine, column, row

_LANE = "Measuring the phone"
_ByUtterance = dict[str, list[Instance]]


class InstancesPane(QWidget):
    def __init__(self, editor: EditorModel) -> None:
        super().__init__()
        self._editor, self._session = editor, editor.session
        self.phone = ""
        self._measured: _ByUtterance = {}
        """The utterances that need not be measured again. It is replaced, never changed, since a job reads it."""
        self._is_stale = True
        self.choice, self.caption, self.plot = QComboBox(), OneLine("faint"), InstancePlot()
        self.choice.setAccessibleName("Phone to plot")
        self.choice.addItems(self._session.project.phoneset.names)
        heading = row(self.choice, self.caption, grow=1)
        heading.setContentsMargins(4, 0, 0, 0)
        layout = column(heading, self.plot, grow=1)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.choice.textActivated.connect(self.show_phone)
        self.plot.picked.connect(self._open)
        self._session.edited.connect(self._follow_edit)
        editor.opened.connect(self._begin)

    def phone_at_cursor(self) -> str:
        """Returns the selected phone, or in a pause the next one that is spoken."""
        phones = self._editor.saved.labels.phones[self._editor.phone :] if self._editor.is_open else ()
        return next((phone for phone in phones if phone != SILENCE), SILENCE)

    def show_phone_at_cursor(self) -> None:
        self.show_phone(self.phone_at_cursor())

    def show_phone(self, phone: str) -> None:
        if phone != self.phone:
            self.phone, self._measured, self._is_stale = phone, {}, True
            self.choice.setCurrentText(phone)
            self.caption.setText("")
            self.plot.clear("Measuring…")
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._begin()

    def _begin(self) -> None:
        if not self.isVisible():
            return
        if self.phone:
            self._refresh()
        elif self._editor.is_open:
            self.show_phone_at_cursor()
        else:
            self.plot.clear("Choose a phone to see all its instances.")

    def _follow_edit(self, step: Step) -> None:
        # A step of any other kind may change the labels of utterances that it does not name.
        is_local = not step.touched(*set(Kind).difference(UTTERANCE_KINDS))
        touched = set(step.touched(*UTTERANCE_KINDS))
        self._measured = {name: each for name, each in self._measured.items() if is_local and name not in touched}
        self._is_stale = True
        self._refresh()

    def _refresh(self) -> None:
        if not (self._is_stale and self.phone and self.isVisible()):
            return
        self._is_stale = False
        utterances, phone, known = self._session.project.utterances, self.phone, self._measured

        def work(progress: Progress) -> tuple[_ByUtterance, RankedInstances]:
            measured = {
                name: known[name] if name in known else instances_in(utterances.current(name), phone)
                for name in counted(utterances.names(), _LANE, progress)
            }
            return measured, ranked([each for instances in measured.values() for each in instances])

        def done(result: tuple[_ByUtterance, RankedInstances]) -> None:
            if self._measured is known:
                self._measured, found = result
                self.plot.empty_text = f"The corpus has no /{phone}/."
                self.plot.show_instances(found)
                self._show_caption()

        def failed(error: BaseException) -> None:
            if self._measured is known:
                self._is_stale = True
                self.plot.clear("The measuring was stopped. Choose a phone to begin again.")
            if not isinstance(error, Cancelled):
                raise error

        self._session.jobs.start(_LANE, work, done, failed)

    def _show_caption(self) -> None:
        plot, count = self.plot, len(self.plot.found.instances)
        if plot.current is None:
            self.caption.setText(f"{count_of(count, 'instance')}. Click one, or press O." if count else "")
        else:
            self.caption.setText(f"{plot.current + 1:,} of {count:,}: {plot.describe(plot.current)}")

    def _open(self, instance: Instance) -> None:
        self._editor.tier = Tier.PHONES
        self._editor.show_stretch(*instance.place)
        self._show_caption()
        self._session.tell(f"Instance {self.caption.text()}")
