"""A Speech Dispatcher server of our own, for tests and benchmarks, and a small client for it.

It has a private home folder, socket and configuration, never starts another server, and plays into a file.
"""

import socket
import subprocess
import time
from contextlib import contextmanager

import numpy as np

from workbench.speechd.configuration import Places

PATIENCE_S = 90
BEGIN, END, CANCELLED, PAUSED, RESUMED, MARK = 701, 702, 703, 704, 705, 700


class Home:
    """A made-up user's home folder. With `output="pulse"`, sound goes to the server that `PULSE_SERVER` names."""

    def __init__(self, folder, output="alsa"):
        self.folder, self.socket, self.played = folder, folder / "s", folder / "played.raw"
        self.places = Places(folder / ".config", folder / ".local/share")
        for each in (self.places.user_file.parent, self.places.data_home, folder / "run"):
            each.mkdir(parents=True, exist_ok=True)
        self.places.user_file.write_text(
            f'DisableAutoSpawn\nAudioOutputMethod "{output}"\nAudioALSADevice "tofile"\nDefaultVolume 100\n'
        )
        (folder / "alsa.conf").write_text(
            f'pcm.tofile {{ type file; slave.pcm {{ type null }}; file "{self.played}"; format raw }}\n'
        )

    def environment(self, **more):
        return {
            "PATH": "/usr/bin:/bin",
            "LANG": "C.UTF-8",
            "HOME": str(self.folder),
            "XDG_RUNTIME_DIR": str(self.folder / "run"),
            "ALSA_CONFIG_PATH": str(self.folder / "alsa.conf"),
            "SPEECHD_ADDRESS": f"unix_socket:{self.socket}",
            "SPEECHD_CMD": "/bin/false",
            **more,
        }

    @contextmanager
    def server(self, **variables):
        """Runs the server until the block ends. It answers once all its modules have started."""
        command = ["speech-dispatcher", "--run-single", "--timeout", "0", "-S", self.socket, "-L", self.folder]
        # The system's own modules would make the results differ from one computer to the next.
        command += ["--module-dir", self.folder / "run"]
        self.socket.unlink(missing_ok=True)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=self.environment(**variables), **quiet) as process:
            try:
                self._wait_for(process)
                yield
            finally:
                process.terminate()
                try:
                    process.wait(10)
                except subprocess.TimeoutExpired:
                    process.kill()

    def _wait_for(self, process):
        deadline = time.monotonic() + PATIENCE_S
        while process.poll() is None and time.monotonic() < deadline:
            try:
                return Client(self.socket).close()
            except (FileNotFoundError, ConnectionRefusedError):
                time.sleep(0.02)
        raise RuntimeError(f"the server did not start; see the logs in {self.folder}")

    def spd_say(self, *arguments):
        """Runs `spd-say` to the end of its speech, and returns what it printed."""
        command, limits = ["spd-say", "--wait", *arguments], {"timeout": PATIENCE_S, "check": True}
        return subprocess.run(command, env=self.environment(), capture_output=True, text=True, **limits).stdout

    def played_bytes(self):
        return self.played.stat().st_size if self.played.exists() else 0

    def heard(self, *arguments):
        """Returns the samples that the server plays for one run of `spd-say`."""
        before = self.played_bytes()
        self.spd_say(*arguments)
        return np.fromfile(self.played, "<i2", offset=before) / 32768


class Client:
    """Talks to the server as a screen reader does, and keeps the events that it reports as (code, mark) pairs."""

    def __init__(self, path):
        self.events = []
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(PATIENCE_S)
            connection.connect(str(path))
            self._stream = connection.makefile("rwb")
        self.ask("SET self CLIENT_NAME user:workbench:main", "SET self NOTIFICATION all on", "SET self SSML_MODE on")

    def close(self):
        self._stream.close()

    def ask(self, *commands):
        for command in commands:
            self._stream.write(f"{command}\r\n".encode())
            self._stream.flush()
            while (code := self._read()) >= MARK:
                pass
            if code >= 300:
                raise RuntimeError(f"the server refused {command!r} with {code}")

    def speak(self, ssml):
        self.events.clear()
        self.ask("SPEAK", f"{ssml}\r\n.")

    def wait_for(self, *codes, count=1):
        while sum(code in codes for code, _ in self.events) < count:
            self._read()

    def _read(self):
        lines = [self._stream.readline().decode().rstrip()]
        while lines[-1][3] == "-":
            lines.append(self._stream.readline().decode().rstrip())
        code = int(lines[-1][:3])
        if code >= MARK:
            self.events.append((code, lines[-2][4:] if code == MARK else ""))
        return code
