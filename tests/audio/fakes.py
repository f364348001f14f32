"""The real player and microphone on sound devices that exist only in memory."""

import threading
import time

import numpy as np

from workbench.audio.device import BLOCK_FRAMES, DeviceError
from workbench.audio.player import Player


class FakeStream:
    """Runs at `speed` times real time, or with a speed of None only when told to `advance`, keeping its output."""

    def __init__(self, fill, rate, speed, delay_s):
        self.rate = rate
        self.ended = False
        self.closed = threading.Event()
        self._fill, self._speed, self._delay_s = fill, speed, delay_s
        self._frames = 0
        self._blocks = []
        self._thread = threading.Thread(target=self._run, name="fake sound device", daemon=True)
        if speed:
            self._thread.start()

    def now(self):
        return self._frames / self.rate

    def advance(self, seconds):
        for _ in range(round(seconds * self.rate / BLOCK_FRAMES)):
            block = np.full((BLOCK_FRAMES, 2), np.nan, np.float32)
            self._fill(block, self.now() + self._delay_s)
            self._frames += BLOCK_FRAMES
            if not self._speed:
                self._blocks.append(block)

    def output(self):
        """(frames, 2): all that `advance` has drawn."""
        return np.concatenate(self._blocks)

    def close(self):
        self.closed.set()
        if self._speed:
            self._thread.join()

    def _run(self):
        began = time.monotonic()
        while not self.closed.wait(0.005) and not self.ended:
            self.advance(min(1.0, (time.monotonic() - began) * self._speed - self.now()))


class FakeInput:
    """A stereo microphone whose clock is the sound that it has delivered.

    With a speed it hears a quiet room at `speed` times real time, and whatever it is told to `say`. With None it
    delivers only what it is told to `say`, at once.
    """

    channels = 2

    def __init__(self, receive, rate, speed):
        self.rate = rate
        self.ended = False
        self.frozen = False
        self.closed = threading.Event()
        self._receive, self._speed = receive, speed
        self._frames = 0
        self._lock = threading.Lock()
        self._room = np.random.default_rng(0)
        self._thread = threading.Thread(target=self._run, name="fake microphone", daemon=True)
        if speed:
            self._thread.start()

    def now(self):
        return self._frames / self.rate

    def say(self, samples, overflow=False):
        """Delivers mono or (frames, 2) samples at `self.rate`, all at once."""
        samples = np.asarray(samples, np.float32)
        frames = np.column_stack([samples, samples]) if samples.ndim == 1 else samples
        with self._lock:
            for start in range(0, len(frames), BLOCK_FRAMES):
                block = frames[start : start + BLOCK_FRAMES]
                self._receive(block, self.now(), overflow and start == 0)
                self._frames += len(block)

    def pause(self, seconds):
        """Delivers the sound of a quiet room."""
        self.say(self._room.normal(0, 1e-4, round(seconds * self.rate)))

    def close(self):
        self.closed.set()
        if self._speed:
            self._thread.join()

    def _run(self):
        while not self.closed.wait(0.01) and not self.ended:
            if not self.frozen:
                self.pause(0.01 * self._speed)


class FakeBackend:
    """Like PortAudio, it notices a change to `connected` or `microphones` only on a rescan with no stream open."""

    def __init__(self, speed=None, devices=("Speakers", "Headphones"), rate=48000, delay_s=0.0):
        self.connected = list(devices)
        self.streams = []
        self.opened = []
        self._known = list(devices)
        self._settings = (rate, speed, delay_s)
        self.microphones = ["Built-in microphone", "USB microphone"] if devices else []
        self.input_streams = []
        self._known_inputs = list(self.microphones)

    @property
    def microphone(self):
        """The input stream that was opened last."""
        return self.input_streams[-1]

    def inputs(self):
        return list(self._known_inputs)

    def open_input(self, name, receive):
        present = [each for each in self._known_inputs if each in self.microphones]
        if not present:
            raise DeviceError("No microphone was found. Plug one in, and try again.")
        if name is not None and name not in present:
            raise DeviceError(f"The microphone “{name}” is not connected.")
        self.input_streams.append(FakeInput(receive, *self._settings[:2]))
        return self.microphone

    def unplug_microphones(self):
        self.microphones = []
        for stream in self.input_streams:
            stream.ended = True

    def devices(self):
        return list(self._known)

    def rescan(self):
        if all(stream.closed.is_set() for stream in self.streams + self.input_streams):
            self._known, self._known_inputs = list(self.connected), list(self.microphones)

    def open(self, name, fill):
        if not self._known:
            raise DeviceError("No sound device was found.")
        if name is not None and name not in self._known:
            raise DeviceError(f"The sound device “{name}” is not connected.")
        self.opened.append(name)
        self.streams.append(FakeStream(fill, *self._settings))
        return self.streams[-1]

    def unplug(self):
        self.connected = []
        for stream in self.streams:
            stream.ended = True


class FakePlayer(Player):
    """Lists in `played` each (samples, rate) that it took. `FakePlayer(devices=())` is a machine without sound."""

    def __init__(self, speed=1.0, devices=("Speakers", "Headphones")):
        self.played = []
        super().__init__(FakeBackend(speed, devices, rate=16000))

    def play(self, samples, rate, **options):
        return self._note(super().play(samples, rate, **options), samples, rate)

    def append(self, samples, rate):
        return self._note(super().append(samples, rate), samples, rate)

    def _note(self, taken, samples, rate):
        if taken:
            self.played.append((np.array(samples), rate))
        return taken
