from PySide6.QtWidgets import QComboBox, QPushButton

from workbench.ui.application import switch_interval_s
from workbench.ui.shell.help import ask_device


def test_devices_plugged_in_after_the_start_are_listed(user):
    window = user.window
    backend = window.playback.player.backend
    assert window.playback.check_device()
    backend.connected.append("USB")
    ask_device(window, window.playback, window.settings)
    devices = user.dialog.findChild(QComboBox)
    assert devices.findText("USB") > 0
    backend.connected = ["Speakers", "Bluetooth"]
    buttons = {button.text(): button for button in user.dialog.findChildren(QPushButton)}
    user.click(buttons["Look again"])
    assert [devices.itemText(at) for at in range(1, devices.count())] == backend.connected
    devices.setCurrentText("Bluetooth")
    user.click(buttons["Use it"])
    assert backend.opened[-1] == window.settings.value("device") == "Bluetooth"


def test_the_switch_interval_is_a_whole_millisecond_on_windows():
    assert int(switch_interval_s("win32") * 1e6) // 1000 == 1
