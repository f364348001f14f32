import queue
import sys
import tracemalloc

import numpy as np
import pytest
import soundfile

from tests.audio.fakes import FakeBackend
from workbench.audio import microphone as microphone_module
from workbench.audio.capture import LEAD_IN_S, MAX_TAKE_S, TAIL_S
from workbench.audio.device import DeviceError
from workbench.audio.microphone import Microphone
from workbench.audio.ring import RING_FRAMES, Ring
from workbench.errors import FileError
from workbench.formats.sound.audio_file import read_audio

RATE = 16000


def noise(seconds, seed=0):
    """Samples as a 24-bit device gives them."""
    return (np.random.default_rng(seed).integers(-(2**23), 2**23, round(seconds * RATE)) / 2**23).astype(np.float32)


class Booth:
    def __init__(self, folder):
        self.backend = FakeBackend(rate=RATE)
        self.microphone, self.folder, self._ended = Microphone(self.backend), folder, queue.Queue()
        assert self.microphone.open()

    def say(self, samples, **options):
        self.backend.microphone.say(samples, **options)

    def begin(self, name="take"):
        self.microphone.begin(self.folder / f"{name}.wav", self._ended.put)

    def ended(self):
        return self._ended.get(timeout=20)

    def record(self, samples, name="take"):
        self.begin(name)
        self.say(samples)
        self.microphone.end()
        self.say(np.zeros(RATE))
        return self.ended()


@pytest.fixture
def booth(tmp_path):
    booth = Booth(tmp_path)
    yield booth
    booth.microphone.close()
    assert all(stream.closed.is_set() for stream in booth.backend.input_streams)


def test_a_take_is_the_very_samples_with_a_lead_in_and_a_tail(booth):
    sound = noise(4)
    booth.say(sound[:RATE])
    booth.begin()
    booth.say(sound[RATE : 2 * RATE], overflow=True)
    booth.microphone.end()
    booth.say(sound[2 * RATE :])
    take = booth.ended()
    expected = sound[round((1 - LEAD_IN_S) * RATE) : round((2 + TAIL_S) * RATE)]
    assert np.array_equal(take.samples, expected)
    assert np.array_equal(read_audio(take.path).samples, expected)
    assert (soundfile.info(take.path).subtype, soundfile.info(take.path).channels) == ("PCM_24", 1)
    assert (take.key_times_s, take.overflows, take.problem) == ((LEAD_IN_S, LEAD_IN_S + 1), 1, "")
    assert list(booth.folder.iterdir()) == [take.path]


@pytest.mark.parametrize(("gains", "channel"), [((1, 0.001), 0), ((0.001, 1), 1), ((0.8, 1), 0)])
def test_only_the_channel_with_the_microphone_is_kept(booth, gains, channel):
    frames = np.column_stack([noise(1, 1), noise(1, 2)]) * gains
    assert booth.record(frames).samples[:RATE] == pytest.approx(frames[:, channel], abs=2e-7)


def test_the_next_take_may_begin_in_the_tail_of_the_last(booth):
    booth.begin("first")
    booth.say(noise(1))
    first = booth.record(noise(1, 1), "second")
    second = booth.ended()
    assert np.array_equal(first.samples[RATE:], noise(1, 1)[: round(TAIL_S * RATE)])
    assert np.array_equal(second.samples[round(LEAD_IN_S * RATE) :][:RATE], noise(1, 1))


def test_a_take_stops_at_the_limit(booth):
    booth.begin()
    booth.say(np.zeros(MAX_TAKE_S * RATE + 100))
    take = booth.ended()
    assert "limit" in take.problem
    assert len(take.samples) == MAX_TAKE_S * RATE
    assert not booth.microphone.is_recording


def test_no_file_is_overwritten(booth):
    take = booth.record(noise(1))
    with pytest.raises(FileError, match=r"take\.wav"):
        booth.begin()
    assert np.array_equal(read_audio(take.path).samples, take.samples)


@pytest.mark.parametrize("is_reported", [True, False])
def test_a_lost_microphone_keeps_what_came_before_and_can_be_opened_again(booth, monkeypatch, is_reported):
    booth.begin()
    booth.say(noise(1))
    if is_reported:
        booth.backend.microphone.ended = True
    else:
        monkeypatch.setattr(microphone_module, "STALL_S", 0.05)
    take = booth.ended()
    monkeypatch.undo()
    assert "disconnected" in take.problem
    assert np.array_equal(read_audio(take.path).samples, noise(1))
    with pytest.raises(DeviceError, match="disconnected"):
        booth.begin("refused")
    assert booth.microphone.open()
    assert booth.record(noise(1), "next").problem == booth.microphone.problem == ""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_costs_only_the_take_in_hand(booth):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
    try:
        take = booth.record(noise(2))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "could not be saved" in take.problem
    assert take.path.name in take.problem
    assert booth.record(noise(1), "next").problem == ""


def test_closing_delivers_the_take_in_hand(booth):
    booth.begin()
    booth.say(noise(1))
    booth.microphone.close()
    take = booth.ended()
    assert "closed" in take.problem
    assert np.array_equal(read_audio(take.path).samples, noise(1))


def test_a_missing_microphone_is_named_and_not_replaced(booth):
    assert not booth.microphone.open("Headset")
    assert "“Headset” is not connected" in booth.microphone.problem
    assert not booth.microphone.is_open


def test_the_callback_makes_no_buffer_even_as_the_ring_wraps():
    ring, block = Ring(), noise(1)[:6000].reshape(-1, 2)

    def peak_bytes_of_a_lap():
        tracemalloc.start()
        for _ in range(RING_FRAMES // len(block) + 1):
            ring.receive(block, 0.0, False)
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak_bytes

    # Other threads' memory is traced too, but only the callback's own would show in every lap.
    assert min(peak_bytes_of_a_lap() for _ in range(20)) < block.nbytes / 4
    assert np.array_equal(ring.read(ring.count - len(block), ring.count), block)
