"""A microphone that stays open, so that a take can begin before its key is pressed. Its sound is never processed."""

import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.audio.capture import Capture, Captured, microphone_channel
from workbench.audio.device import NO_MICROPHONE, Backend, DeviceError, Stream
from workbench.audio.player import STALL_S
from workbench.audio.ring import Ring

_LOST = "The microphone was disconnected or stopped responding."
_CLOSED = "The microphone was closed during the take."
_WRITE_EVERY_S = 0.02


class Microphone:
    """Records takes into files. One thread may call it, and a thread of its own does the writing.

    PortAudio notices a device that was plugged in only while no stream is open. To find one, close the microphone
    and call `Player.find_devices`.
    """

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._line: _Line | None = None
        self._refusal = ""

    def devices(self) -> list[str]:
        """Returns the inputs found by the last scan. If there are none, `absence` says why."""
        try:
            return self._backend.inputs()
        except DeviceError:
            return []

    @property
    def absence(self) -> str:
        """Why the last scan found no inputs, or nothing if it found some."""
        try:
            return "" if self._backend.inputs() else NO_MICROPHONE
        except DeviceError as error:
            return str(error)

    def open(self, name: str | None = None) -> bool:
        """Opens this input, or the system's default for None. If it cannot, `problem` says why."""
        self.close()
        ring = Ring()
        try:
            self._line = _Line(self._backend.open_input(name, ring.receive), ring)
        except DeviceError as error:
            self._refusal = str(error)
        return self._line is not None

    def close(self) -> None:
        """Gives the device back. A take in hand ends here, and is delivered before this returns."""
        line, self._line, self._refusal = self._line, None, ""
        if line:
            line.close()

    @property
    def is_open(self) -> bool:
        return self._line is not None and not self._line.is_lost

    @property
    def problem(self) -> str:
        """Why the microphone could not be opened or is open no longer, or nothing."""
        return _LOST if self._line and self._line.is_lost else self._refusal

    @property
    def rate(self) -> int:
        return self._line.stream.rate if self._line else 0

    @property
    def heard_s(self) -> float:
        """How much sound has arrived since the microphone was opened."""
        return self._line.ring.count / self.rate if self._line else 0.0

    @property
    def is_recording(self) -> bool:
        """True from `begin` until `end`, or until the take is cut short."""
        return self._in_hand() is not None

    def recent(self, seconds: float) -> Floats:
        """Returns the last seconds that were heard, as mono, or as many of them as there are."""
        if self._line is None:
            return np.zeros(0, np.float32)
        ring, stop = self._line.ring, self._line.ring.count
        return microphone_channel(ring.read(min(stop, max(ring.oldest, stop - round(seconds * self.rate))), stop))

    def begin(self, path: Path, done: Callable[[Captured], object]) -> None:
        """Begins a take in a new file, from `LEAD_IN_S` ago. The take before it may still be in its tail.

        `done` is called once, on the writing thread, however the take ends. Raises `DeviceError` or `FileError`.
        """
        self.end()
        if self._line is None:
            raise DeviceError(self.problem or "The microphone is not open.")
        self._line.begin(path, done)

    def end(self) -> None:
        """Ends the take in hand `TAIL_S` from now."""
        if self._line and (capture := self._in_hand()):
            capture.end(self._line.frame_now())

    def take_so_far(self) -> Floats:
        capture = self._in_hand()
        return capture.samples() if capture else np.zeros(0, np.float32)

    def _in_hand(self) -> Capture | None:
        captures = self._line.captures if self._line else ()
        return next((capture for capture in captures if not capture.is_ending), None)


class _Line:
    """An open input, with the thread that writes its takes and watches for its loss."""

    def __init__(self, stream: Stream, ring: Ring) -> None:
        self.stream, self.ring = stream, ring
        self.captures: tuple[Capture, ...] = ()
        self.is_lost = False
        self._lock, self._closing = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="write takes", daemon=True)
        self._thread.start()

    def frame_now(self) -> int:
        return self.ring.frame_at(self.stream.now(), self.stream.rate)

    def begin(self, path: Path, done: Callable[[Captured], object]) -> None:
        with self._lock:
            if self.is_lost:
                raise DeviceError(_LOST)
            self.captures += (Capture(path, self.ring, self.stream.rate, self.stream.channels, self.frame_now(), done),)

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        # Some hosts report no loss, and merely stop delivering. Rounds are counted, and not the time, because it may
        # be this whole process that stood still.
        seen, silent_rounds = 0, 0
        try:
            while not self.stream.ended and silent_rounds * _WRITE_EVERY_S < STALL_S:
                is_closing = self._closing.wait(_WRITE_EVERY_S)
                self._write()
                if is_closing:
                    break
                seen, silent_rounds = self.ring.count, silent_rounds + 1 if self.ring.count == seen else 0
        finally:
            with self._lock:
                self.is_lost = not self._closing.is_set()
            self._write()
            for capture in self.captures:
                if self.is_lost:
                    self._deliver(capture, f"{_LOST} This take was cut short, and earlier ones are safe.")
                else:
                    self._deliver(capture, "" if capture.is_ending else _CLOSED)
            self.stream.close()

    def _write(self) -> None:
        for capture in self.captures:
            capture.write()
            if capture.is_over:
                self._deliver(capture)

    def _deliver(self, capture: Capture, interruption: str = "") -> None:
        captured = capture.finish(interruption)
        with self._lock:
            self.captures = tuple(each for each in self.captures if each is not capture)
        capture.done(captured)
