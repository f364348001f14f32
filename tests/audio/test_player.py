import numpy as np
import pytest

from tests.audio.fakes import FakeBackend
from workbench.audio import player as player_module
from workbench.audio.device import output_delay_s
from workbench.audio.player import Player


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """These streams move only when told to, so a slow machine must not make one look lost."""
    monkeypatch.setattr(player_module, "STALL_S", np.inf)


def opened(**options):
    backend = FakeBackend(**options)
    player = Player(backend)
    assert player.problem is None
    return player, backend.streams[0]


def level(value, seconds=1.0):
    return np.full(round(48000 * seconds), value, np.float32)


def test_resamples_to_both_channels_and_leaves_the_input_alone():
    player, stream = opened()
    tone = 0.5 * np.cos(2 * np.pi * 440 * np.arange(16000) / 16000)
    tone.flags.writeable = False
    assert player.play(tone, 16000)
    stream.advance(1.1)
    expected = 0.5 * np.cos(2 * np.pi * 440 * np.arange(48000) / 48000)
    assert np.abs(stream.output()[500:47500] - expected[500:47500, None]).max() < 1e-3
    assert not stream.output()[48000:].any()
    assert not player.playing


def test_nothing_clicks():
    player, stream = opened()
    for step in (
        lambda: player.play(level(0.9), 48000),
        lambda: player.play(level(-0.9), 48000, start_s=0.5),
        lambda: setattr(player, "volume", 0.5),
        player.stop,
        lambda: player.play(level(0.9, 0.03), 48000, loop=True),
        lambda: player.play(level(0.9, 0.03), 48000),
    ):
        step()
        stream.advance(0.1)
    output = stream.output()[:, 0]
    assert np.abs(np.diff(output, prepend=0, append=0)).max() < 0.01
    assert output[[2400, 7200, 12000, 16800]] == pytest.approx([0.9, -0.9, -0.45, 0])


def test_the_position_is_what_is_being_heard():
    player, stream = opened(delay_s=0.2)
    assert player.position_s() is None
    player.play(level(0.5), 48000, start_s=0.25)
    stream.advance(0.1)
    assert player.position_s() == 0.25
    stream.advance(0.8)
    assert player.position_s() == pytest.approx(0.25 + stream.now() - 0.2)
    stream.advance(0.1)
    assert player.position_s() is None


@pytest.mark.parametrize(
    ("dac_time", "current_time", "delay_s"), [(5.03, 5, 0.03), (0, 0, 0.1), (0.5, 0, 0.1), (4, 5, 0.1), (9e9, 5, 0.1)]
)
def test_a_wrong_host_clock_is_not_believed(dac_time, current_time, delay_s):
    assert output_delay_s(dac_time, current_time, latency_s=0.1) == pytest.approx(delay_s)


def test_a_loop_returns_to_the_beginning():
    player, stream = opened()
    player.play(level(0.5), 48000, loop=True, start_s=0.5)
    stream.advance(2.7)
    assert player.position_s() == pytest.approx(0.2, abs=0.01)


def test_sentences_follow_one_another():
    player, stream = opened()
    player.play(level(0.25), 48000, more=True)
    stream.advance(1.5)
    assert (player.position_s(), player.queued_s) == (1, 0)
    assert player.append(np.full(16000, 0.5), 16000)
    player.finish()
    assert player.queued_s == 1
    assert not player.append(level(0.5), 48000)
    stream.advance(0.5)
    assert player.position_s() == pytest.approx(1.5, abs=0.01)
    assert stream.output()[-1, 0] == pytest.approx(0.5, abs=1e-3)
    stream.advance(0.6)
    assert not player.playing


@pytest.mark.parametrize("samples", [[], [0.5], [np.nan, np.inf, -7] * 500])
def test_odd_sounds(samples):
    player, stream = opened()
    assert player.play(np.array(samples), 48000)
    stream.advance(0.1)
    assert np.abs(stream.output()).max() <= 1
    assert not player.playing


def test_one_stream_opened_late_and_again_after_a_loss():
    backend = FakeBackend()
    player = Player(backend)
    player.volume = 0.5
    assert not backend.streams
    player.play(level(0.5), 48000)
    player.play(level(0.5), 48000, more=True)
    assert len(backend.streams) == 1
    backend.unplug()
    assert not player.playing
    assert "disconnected" in player.problem
    assert backend.streams[0].closed.is_set()
    assert not player.append(level(0.5), 48000)
    assert not player.play(level(0.5), 48000)
    backend.connected = ["USB"]
    assert player.play(level(0.5), 48000)
    assert (player.problem, player.volume) == (None, 0.5)


def test_a_device_that_stops_asking_is_lost(monkeypatch):
    player, _ = opened()
    player.play(level(0.5), 48000)
    monkeypatch.setattr(player_module, "STALL_S", -1)
    assert not player.playing
    assert "stopped responding" in player.problem


def test_choosing_a_device():
    backend = FakeBackend()
    player = Player(backend)
    player.use_device("USB")
    assert "USB" in player.problem
    backend.connected.append("USB")
    player.use_device("USB")
    assert player.problem is None
    assert "USB" in player.devices()


def test_a_device_plugged_in_later_is_found_and_playing_goes_on():
    backend = FakeBackend(devices=["Speakers"])
    player = Player(backend)
    player.play(level(0.5), 48000)
    backend.connected.append("USB")
    assert player.find_devices() == ["Speakers", "USB"]
    assert player.play(level(0.5), 48000)


def test_reconnecting_returns_to_the_chosen_device_once_it_is_back():
    backend = FakeBackend()
    player = Player(backend)
    player.use_device("Headphones")
    backend.unplug()
    backend.connected = ["Speakers"]
    assert not player.play(level(0.5), 48000)
    assert "“Headphones” is not connected" in player.problem
    player.reconnect()
    assert player.play(level(0.5), 48000)
    backend.connected.append("Headphones")
    player.reconnect()
    assert backend.opened == ["Headphones", None, "Headphones"]


def test_a_name_that_was_stored_cut_still_finds_its_device():
    name = "Headphones (High Definition Audio Device)"
    backend = FakeBackend(devices=["Speakers", name])
    Player(backend).prefer_device(name[:31])
    assert backend.opened == [name]
