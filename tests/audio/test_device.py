from types import SimpleNamespace

from workbench.audio.device import _outputs


def listed_by_windows(*names):
    """Returns each listed name with the number of its device. MME's devices come first, then two other host APIs'."""
    devices = [
        {"name": name, "index": index, "max_output_channels": 2}
        for index, name in enumerate([*(name[:31] for name in names), *names, *names])
    ]
    return {name: device["index"] for name, device in _outputs(SimpleNamespace(query_devices=lambda: devices)).items()}


def test_a_cut_name_is_listed_once_and_whole():
    names = ["Speakers", "Speakers (USB)", "Headphones (High Definition Audio Device)", "ヘッドホン" * 7]
    assert listed_by_windows(*names) == {name: index for index, name in enumerate(names)}


def test_devices_that_are_cut_to_the_same_name_stay_apart():
    first, second = (f"Digital Output (High Definition Audio {number})" for number in (1, 2))
    assert listed_by_windows(first, second) == {first: 2, second: 3}
