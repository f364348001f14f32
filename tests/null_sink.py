"""A sound card that is not there: a private PulseAudio server whose only sink can be recorded."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

RATE = 48000


@dataclass
class NullSink:
    """A process started with `environment` has this sink as ALSA's only device."""

    folder: Path
    server: subprocess.Popen | None = None

    @property
    def environment(self):
        return os.environ | {
            "ALSA_CONFIG_PATH": str(self.folder / "alsa.conf"),
            "PULSE_SERVER": f"unix:{self.folder}/socket",
            "PULSE_CLIENTCONFIG": str(self.folder / "client.conf"),
            "PULSE_COOKIE": str(self.folder / "cookie"),
            "PULSE_RUNTIME_PATH": str(self.folder),
            "PULSE_STATE_PATH": str(self.folder),
            "PULSE_SINK": "null",
            "PULSE_SOURCE": "null.monitor",
        }

    def start(self):
        socket = self.folder / "socket"
        socket.unlink(missing_ok=True)
        command = [
            *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"),
            *("--realtime=no", "--high-priority=no"),
            # Without norewinds the sink works two seconds ahead, and a new stream's start escapes the monitor.
            f"--load=module-null-sink sink_name=null rate={RATE} norewinds=1",
            f"--load=module-native-protocol-unix socket={socket} auth-anonymous=1",
        ]
        private = {"HOME": str(self.folder), "XDG_CONFIG_HOME": str(self.folder)}
        self.server = subprocess.Popen(command, env=self.environment | private, stderr=subprocess.DEVNULL)
        _wait_until(socket.exists, "PulseAudio did not start")

    def kill(self):
        """As if the device were unplugged."""
        if self.server:
            self.server.kill()
            self.server.wait()

    def play(self, samples):
        """Starts to play 16-bit mono samples at `RATE`, which the monitor hears unchanged. Returns the process."""
        path = self.folder / "playing"
        samples.astype("<i2").tofile(path)
        command = ["pacat", "--format=s16le", "--channels=1", f"--rate={RATE}", "--latency-msec=300", path]
        return subprocess.Popen(command, env=self.environment, stderr=subprocess.DEVNULL)

    @contextmanager
    def recording(self):
        """Yields a function that gives all recorded so far, as mono float32 at `RATE`."""
        path = self.folder / "recording"
        command = ["parec", "--format=float32le", "--channels=1", f"--rate={RATE}", "--latency-msec=20"]
        with path.open("wb") as file, subprocess.Popen(command, env=self.environment, stdout=file) as recorder:
            try:
                _wait_until(lambda: path.stat().st_size, "nothing was recorded")
                yield lambda: np.fromfile(path, "<f4")
            finally:
                recorder.kill()


@contextmanager
def null_sink():
    """A running sink. Skips the test where the programs for one are missing."""
    has_plugin = any(Path("/usr/lib").glob("*/alsa-lib/libasound_module_pcm_pulse.so"))
    if not (shutil.which("pulseaudio") and shutil.which("parec") and has_plugin):
        pytest.skip("needs the Debian packages pulseaudio, pulseaudio-utils and libasound2-plugins")
    # Not pytest's folder: a socket's path must be short.
    with tempfile.TemporaryDirectory(prefix="sink") as folder:
        sink = NullSink(Path(folder))
        (sink.folder / "alsa.conf").write_text("pcm.default { type pulse }\nctl.default { type pulse }\n")
        (sink.folder / "client.conf").write_text("autospawn = no\n")
        try:
            sink.start()
            yield sink
        finally:
            sink.kill()


def _wait_until(condition, failure):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline, failure
        time.sleep(0.02)
