"""Serves a listening test from the window: the form that asks who may reach it, and the box that shows its link."""

from socket import gethostname
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QRadioButton, QSpinBox, QWidget

from workbench.errors import WorkbenchError
from workbench.listening.model import ListeningTest
from workbench.listening.remote.hosting import DEFAULT_PORT
from workbench.serving import require_extra
from workbench.serving.address import LOOPBACK, as_address
from workbench.ui.dialogs import Form, sentence, show_error
from workbench.ui.session import Session
from workbench.ui.widgets import button, column, holder, label, row

if TYPE_CHECKING:
    from workbench.serving.listening_server import ListeningServer

_SETTING = "listening_link"
_EVERY_ADDRESS = "0.0.0.0"
_INTRO = (
    "Listeners open a link in their browser, and each answer is stored in this project as it is given. "
    "A port stays open until you stop sharing or close the project. "
    "If you share the test again with the same port and address, the link is the same."
)
_ADDRESS_HINT = (
    "The name by which listeners reach this computer, or a proxy's address, such as https://listen.example.org"
)


class SharingForm(Form):
    """Asks who may reach a test, and on which port. It opens with the port and address that were used last."""

    def __init__(self, box: "SharingBox", test: ListeningTest, last: dict[str, object]) -> None:
        super().__init__(box.parentWidget() or box, "Share a link", "Share", lambda: box.start(test, self), _INTRO)
        self._last = last
        self.private = QRadioButton("Only this computer, or a proxy that runs on it")
        self.network = QRadioButton("Anyone on the network who has the link. The connection is not encrypted")
        self.port = QSpinBox(minimum=1, maximum=65535, value=int(str(last.get("port", DEFAULT_PORT))))
        self.address = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.private.setChecked(True)
        self.network.toggled.connect(self._offer_addresses)
        self._offer_addresses()

    @property
    def host(self) -> str:
        return _EVERY_ADDRESS if self.network.isChecked() else LOOPBACK

    def begin(self) -> None:
        reach = holder(column(self.private, self.network))
        reach.setFocusProxy(self.private)
        hint = label(_ADDRESS_HINT, "faint", wrap=True)
        self.ask(("Who may open it", reach), ("Port", self.port), ("Address in the link", self.address), ("", hint))

    def _offer_addresses(self) -> None:
        self.address.clear()
        self.address.addItems(_own_addresses() if self.network.isChecked() else [LOOPBACK])
        last = str(self._last.get("address", ""))
        is_outdated = as_address(last) and self.address.findText(last) < 0
        if self._last.get("host") == self.host and not is_outdated:
            self.address.setCurrentText(last)


class SharingBox(QWidget):
    """Owns the server. It is on show for as long as the port is open, and so is `sign`, which is for the status bar."""

    changed = Signal()
    _failed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.server: ListeningServer | None = None
        self.state, self.sign = label(role="heading", wrap=True), label(role="warning")
        self.link = QLineEdit(readOnly=True)
        self.link.setAccessibleName("The listeners' link")
        self.copy = button("Copy link", self.copy_link, "Send this one link to all listeners")
        self.end = button("Stop sharing", self.stop, "Close the port. Listeners can go on when you share it again")
        self.setLayout(column(self.state, self.link, row(self.copy, self.end)))
        self.hide()
        self.sign.hide()
        self._failed.connect(session.tell)
        session.closing.connect(self.stop)
        session.closing.connect(self.sign.deleteLater)

    @property
    def test(self) -> ListeningTest | None:
        """The test that is being served, if one is."""
        return self.server.test if self.server else None

    def ask(self, test: ListeningTest) -> None:
        try:
            require_extra()
        except WorkbenchError as error:
            show_error(self.parentWidget(), str(error))
            return
        SharingForm(self, test, self._session.project.catalogue.setting(_SETTING) or {}).begin()

    def start(self, test: ListeningTest, form: SharingForm) -> None:
        """Opens the port, or raises the reason why it cannot."""
        from workbench.serving.listening_server import ListeningServer

        def warn(message: str) -> None:
            self._failed.emit(sentence(message))

        port, address = form.port.value(), form.address.currentText().strip()
        self.server = ListeningServer(self._session.project, test, form.host, port, [address] * bool(address), warn)
        self.server.start()
        self._session.remember(**{_SETTING: {"host": form.host, "port": port, "address": address}})
        reach = "the network" if form.network.isChecked() else "this computer"
        self.state.setText(f"“{test.design.name}” is shared. Port\xa0{port} is open to {reach}.")
        self.sign.setText(f"Port {port} is open")
        self.link.setText(self.server.link)
        self.link.setCursorPosition(0)
        self.show()
        self.sign.show()
        self.copy.setFocus()
        self.changed.emit()

    def copy_link(self) -> None:
        QApplication.clipboard().setText(self.link.text())
        self._session.tell("Copied the link. Send the same one to all listeners.")

    def stop(self) -> None:
        server, self.server = self.server, None
        if server:
            server.stop()
            self.changed.emit()
            self.hide()
            self.sign.hide()
            self._session.tell(f"Stopped sharing. Port {server.port} is closed.")


def _own_addresses() -> list[str]:
    """Returns this computer's IPv4 addresses and then its name, which phones often cannot look up."""
    from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface

    version_4 = QAbstractSocket.NetworkLayerProtocol.IPv4Protocol
    found = [each for each in QNetworkInterface.allAddresses() if each.protocol() == version_4]
    return [*(each.toString() for each in found if each.isGlobal()), gethostname().lower()]
