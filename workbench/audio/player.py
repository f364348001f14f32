"""Playback that never raises: without a device, `play` returns False and `problem` says why."""

import threading
import time
from contextlib import suppress

from workbench.arrays import Floats
from workbench.audio.device import Backend, DeviceError, PortAudio, Stream, whole_names
from workbench.audio.feed import Feed
from workbench.audio.track import Track

_LOST = "The sound device was disconnected or stopped responding."
# Long enough for a Bluetooth device or a suspended sound server to wake.
STALL_S = 3.0
_SECOND_LOOK_S = 0.05
_DRAIN_S = 0.15


class Player:
    """Plays one mono sound at a time through one stream, which stays open. Any thread may call it."""

    def __init__(self, backend: Backend | None = None) -> None:
        self.backend = backend or PortAudio()
        self._lock = threading.RLock()
        self._chosen: str | None = None
        self._device: str | None = None
        """The chosen device, or None while the system's default stands in for it."""
        self._stream: Stream | None = None
        self._problem: str | None = None
        self._feed = Feed()
        self._blocks_seen = 0
        self._seen_at = 0.0

    @property
    def problem(self) -> str | None:
        """Why nothing can be played, as a sentence. Opens the device if it has not been tried."""
        with self._lock:
            if self._live_stream() is None and self._problem is None:
                self._open()
            return self._problem

    def devices(self) -> list[str]:
        """The outputs found by the last scan."""
        with self._lock:
            try:
                return self.backend.devices()
            except DeviceError:
                return []

    def find_devices(self) -> list[str]:
        """Returns the outputs that are connected now. Any sound stops, because a scan needs the device closed."""
        with self._lock:
            self.close()
            with suppress(DeviceError):  # Opening then fails too, and says why.
                self.backend.rescan()
            self._problem = None
            return self.devices()

    def prefer_device(self, name: str | None) -> None:
        """Opens this device if it is connected, and otherwise the system's default until the next `reconnect`."""
        with self._lock:
            self._chosen, connected = name, self.find_devices()
            # The name may have been stored as MME cuts it.
            meanings = [] if name is None else [name] if name in connected else whole_names(name, connected)
            self._device = meanings[0] if len(meanings) == 1 else None
            self._open()

    def reconnect(self) -> None:
        """Opens the chosen device again if it is connected, and otherwise the system's default."""
        self.prefer_device(self._chosen)

    def use_device(self, name: str | None) -> None:
        """Stop, look for devices afresh, and open this one, or the system's default for None."""
        with self._lock:
            self._chosen = self._device = name
            self.find_devices()
            self._open()

    def play(self, samples: Floats, rate: int, *, loop: bool = False, start_s: float = 0.0, more: bool = False) -> bool:
        """Replace what is playing. False if there is no device.

        A loop begins at `start_s` and then repeats the whole sound. With `more`, the sound does not loop but stays
        open for `append` until `finish`.
        """
        with self._lock:
            if self._live_stream() is None and self._problem is not None:
                self.find_devices()
            stream = self._stream or self._open()
            if stream is None:
                return False
            first = min(max(round(start_s * rate), 0), len(samples))
            track = Track(stream.rate, first / rate, expects_more=more)
            track.add(samples[first:], rate)
            if loop and not more:
                track.repeat(samples, rate)
            self._feed.track = track
            return True

    def append(self, samples: Floats, rate: int) -> bool:
        """Queue a sentence after a sound begun with `more`. False if that has been stopped, finished or lost."""
        with self._lock:
            track = self._feed.track if self._live_stream() else None
            if track is None or not track.expects_more:
                return False
            track.add(samples, rate)
            return True

    def finish(self) -> None:
        """Let a sound begun with `more` end once what is queued has been heard."""
        with self._lock:
            if self._feed.track is not None:
                self._feed.track.expects_more = False

    def stop(self) -> None:
        with self._lock:
            self._feed.track = None

    @property
    def playing(self) -> bool:
        """True until the last sample has been heard, and while waiting for `append`."""
        return self.position_s() is not None

    def position_s(self) -> float | None:
        """The place in the sound that is being heard now. It stands still while waiting for `append`."""
        with self._lock:
            stream, track = self._live_stream(), self._feed.track
            if stream is None or track is None or track.is_over(stream.now()):
                return None
            return track.position_s(stream.now())

    @property
    def queued_s(self) -> float:
        """How much of the sound is still to be heard."""
        with self._lock:
            stream, track = self._live_stream(), self._feed.track
            return track.queued_s(stream.now()) if stream and track else 0.0

    @property
    def volume(self) -> float:
        """A gain from 0 to 1."""
        return self._feed.volume

    @volume.setter
    def volume(self, volume: float) -> None:
        self._feed.volume = min(1.0, max(0.0, volume))

    def close(self) -> None:
        """Fade out and give the device back. Playing opens it again."""
        with self._lock:
            if self.playing:
                self.stop()
                time.sleep(_DRAIN_S)
            self._release()

    def _open(self) -> Stream | None:
        try:
            self._stream, self._problem = self.backend.open(self._device, self._feed.fill), None
        except DeviceError as error:
            self._problem = str(error)
        self._blocks_seen, self._seen_at = self._feed.blocks_filled, time.monotonic()
        return self._stream

    def _release(self) -> None:
        stream, self._stream = self._stream, None
        self.stop()
        if stream is not None:
            stream.close()
        # A new feed, so that the next stream begins with no remnant of this one's sound.
        volume, self._feed = self.volume, Feed()
        self.volume = volume

    def _live_stream(self) -> Stream | None:
        if self._stream is not None and (self._stream.ended or self._has_stalled()):
            self._release()
            self._problem = _LOST
        return self._stream

    def _has_stalled(self) -> bool:
        """Some hosts report no loss, and merely stop asking for sound."""
        overdue = time.monotonic() - self._seen_at > STALL_S
        if overdue and self._feed.blocks_filled == self._blocks_seen:
            time.sleep(_SECOND_LOOK_S)  # It may be this whole process that stood still.
        if self._feed.blocks_filled == self._blocks_seen:
            return overdue
        self._blocks_seen, self._seen_at = self._feed.blocks_filled, time.monotonic()
        return False
