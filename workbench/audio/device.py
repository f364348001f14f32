"""The sound devices, through PortAudio, behind an interface small enough to fake."""

import threading
import time
from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeAlias

from workbench.arrays import Floats
from workbench.errors import WorkbenchError

BLOCK_FRAMES = 512
NO_MICROPHONE = "No microphone was found. Plug one in, and try again."
# The callback needs the interpreter lock, so the buffer must outlast a repaint.
_LATENCY_S = 0.07
_INPUT_LATENCY_S = 0.1
# Most devices run at the first rate. One that cannot is tried at its own rate, and then at the others.
_INPUT_RATES = (48000, 44100, 32000, 24000, 22050, 16000)
_MAX_DELAY_S = 2.0
_CLOSE_TIMEOUT_S = 1.0
# MME, the oldest of the host APIs on Windows, cuts the name of a device to this many characters.
_MME_NAME_LENGTH = 31

Fill: TypeAlias = Callable[[Floats, float], None]
"""Fills a (BLOCK_FRAMES, channels) buffer whose first frame will be heard at the given time on the stream's clock."""


Receive: TypeAlias = Callable[[Floats, float, bool], None]
"""Takes a (frames, channels) block, the time of its first frame on the stream's clock, and whether sound was lost
just before it."""


class DeviceError(WorkbenchError):
    """Why nothing can be played or recorded."""


class Stream(Protocol):
    """An open device that calls its `Fill` or `Receive` from another thread."""

    rate: int
    channels: int
    ended: bool

    def now(self) -> float:
        """The stream's clock, in seconds."""

    def close(self) -> None:
        """Neither raises nor hangs, whatever has become of the device."""


class Backend(Protocol):
    """A source of streams. Every method may raise `DeviceError`."""

    def devices(self) -> list[str]: ...

    def rescan(self) -> None: ...

    def open(self, name: str | None, fill: Fill) -> Stream: ...

    def inputs(self) -> list[str]: ...

    def open_input(self, name: str | None, receive: Receive) -> Stream: ...


def output_delay_s(dac_time: float, current_time: float, latency_s: float) -> float:
    """How long until a block is heard. Some host APIs give zeros or nonsense; then it is one buffer's worth."""
    delay_s = dac_time - current_time
    return delay_s if current_time > 0 and 0 < delay_s < _MAX_DELAY_S else latency_s


def whole_names(name: str, names: Iterable[str]) -> list[str]:
    """Returns those of `names` from which MME would cut this name."""
    return [each for each in names if each != name and each[:_MME_NAME_LENGTH].rstrip() == name.rstrip()]


# PortAudio is one per process: restarting it frees every stream, and a collected stream leaves it a dead callback.
_open_streams: set["_PortAudioStream"] = set()
# The player and the microphone may be on different threads, and neither may open a stream during a restart.
_library_lock = threading.Lock()


class PortAudio:
    """The real backend."""

    def devices(self) -> list[str]:
        with _library_lock:
            return list(_outputs(_sounddevice()))

    def inputs(self) -> list[str]:
        with _library_lock:
            return list(_by_name(_sounddevice(), "input"))

    def rescan(self) -> None:
        """PortAudio lists devices only as it starts, and sounddevice has no public way to restart it."""
        with _library_lock:
            if _open_streams:
                return
            library = _sounddevice()
            try:
                if library._initialized:
                    library._terminate()
                library._initialize()
            except library.PortAudioError as error:
                raise DeviceError(f"The sound system cannot be started ({error.args[0]}).") from error

    def open(self, name: str | None, fill: Fill) -> Stream:
        with _library_lock:
            library = _sounddevice()
            outputs = _outputs(library)
            if not outputs:
                raise DeviceError("No sound device was found.")
            if name is not None and name not in outputs:
                raise DeviceError(f"The sound device “{name}” is not connected.")
            try:
                device = library.query_devices(kind="output") if name is None else outputs[name]
                return _Output(library, device, fill)
            except (library.PortAudioError, ValueError) as error:
                raise DeviceError(f"The sound device cannot be opened ({error.args[0]}).") from error

    def open_input(self, name: str | None, receive: Receive) -> Stream:
        with _library_lock:
            library = _sounddevice()
            inputs = _by_name(library, "input")
            if not inputs:
                raise DeviceError(NO_MICROPHONE)
            if name is not None and name not in inputs:
                raise DeviceError(f"The microphone “{name}” is not connected.")
            try:
                device = library.query_devices(kind="input") if name is None else inputs[name]
                return _first_input_that_opens(library, device, receive)
            except (library.PortAudioError, ValueError) as error:
                raise DeviceError(
                    f"The microphone cannot be opened ({error.args[0]}). Another program may be using it, "
                    "or the system's privacy settings may forbid it."
                ) from error


def _sounddevice() -> Any:
    try:
        import sounddevice
    except (ImportError, OSError) as error:
        raise DeviceError("The PortAudio library is missing (on Debian or Ubuntu, install libportaudio2).") from error
    except Exception as error:  # The import starts PortAudio, whose error class it has not yet given us.
        raise DeviceError(f"The sound system cannot be started ({error}).") from error
    return sounddevice


def _outputs(library: Any) -> dict[str, Any]:
    return _by_name(library, "output")


def _by_name(library: Any, kind: str) -> dict[str, Any]:
    """Returns the devices of one kind, "input" or "output", by their whole names.

    Windows lists each device under several host APIs, of which the first, MME, is the safest. If MME's cut name fits
    two devices, there is no telling which it means, so both are reached through the next host API.
    """
    try:
        devices = [device for device in library.query_devices() if device[f"max_{kind}_channels"] > 0]
    except (library.PortAudioError, UnicodeError) as error:
        raise DeviceError(f"The sound devices cannot be listed ({error.args[0]}).") from error
    names = dict.fromkeys(device["name"] for device in devices)
    found: dict[str, Any] = {}
    for device in devices:
        meanings = whole_names(device["name"], names) or [device["name"]]
        if len(meanings) == 1:
            found.setdefault(meanings[0], device)
    return found


def _first_input_that_opens(library: Any, device: Any, receive: Receive) -> Stream:
    """Opens two channels where there are two, because an interface may have its microphone on either."""
    rates = dict.fromkeys((_INPUT_RATES[0], round(device["default_samplerate"]), *_INPUT_RATES))
    refusals = []
    for channels in range(min(2, device["max_input_channels"]), 0, -1):
        for rate in rates:
            try:
                return _Input(library, device, rate, channels, receive)
            except library.PortAudioError as error:
                refusals.append(error)
    raise refusals[0]


class _PortAudioStream:
    def __init__(self, library: Any, kind: Any, **settings: object) -> None:
        self.ended = False
        self._stream = kind(dtype="float32", blocksize=BLOCK_FRAMES, finished_callback=self._finished, **settings)
        self.rate, self.channels = round(self._stream.samplerate), int(self._stream.channels)
        self._latency_s = float(self._stream.latency)
        _open_streams.add(self)
        try:
            self._stream.start()
        except library.PortAudioError:
            self.close()
            raise

    def now(self) -> float:
        # Not PortAudio's clock: asking a device that has gone for the time can block.
        return time.perf_counter()

    def close(self) -> None:
        closing = threading.Thread(target=self._release, name="close sound device", daemon=True)
        closing.start()
        closing.join(_CLOSE_TIMEOUT_S)

    def _release(self) -> None:
        self._stream.close(ignore_errors=True)
        _open_streams.discard(self)

    def _finished(self) -> None:
        self.ended = True


class _Output(_PortAudioStream):
    def __init__(self, library: Any, device: Any, fill: Fill) -> None:
        self._fill = fill
        super().__init__(
            library,
            library.OutputStream,
            device=device["index"],
            samplerate=device["default_samplerate"],
            channels=min(2, device["max_output_channels"]),
            latency=_LATENCY_S,
            callback=self._callback,
        )

    def _callback(self, out: Floats, _frames: int, times: Any, _status: Any) -> None:
        self._fill(out, self.now() + output_delay_s(times.outputBufferDacTime, times.currentTime, self._latency_s))


class _Input(_PortAudioStream):
    def __init__(self, library: Any, device: Any, rate: int, channels: int, receive: Receive) -> None:
        self._receive = receive
        super().__init__(
            library,
            library.InputStream,
            device=device["index"],
            samplerate=rate,
            channels=channels,
            latency=_INPUT_LATENCY_S,
            dither_off=True,
            callback=self._callback,
        )

    def _callback(self, block: Floats, frames: int, times: Any, status: Any) -> None:
        age_s = times.currentTime - times.inputBufferAdcTime
        if not 0 < age_s < _MAX_DELAY_S:  # Some host APIs give zeros or nonsense.
            age_s = frames / self.rate
        self._receive(block, self.now() - age_s, status.input_overflow)
