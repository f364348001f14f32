"""Real PortAudio. It reads its configuration once per process, so each player runs in a process of its own."""

import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import soxr

from tests.null_sink import RATE, null_sink

SESSION = """
import sys, time
import numpy as np
from workbench.audio.player import Player

def wait():
    while player.playing:
        time.sleep(0.01)

player, sound = Player(), np.load(sys.argv[1])
for line in sys.stdin:
    print(eval(line), flush=True)
"""
SWEEP = (0.5 * np.sin(2 * np.pi * np.cumsum(np.linspace(200, 3000, 12000)) / 16000)).astype(np.float32)


@contextmanager
def remote_player(environment, folder, prelude=""):
    """Yields a function that evaluates an expression beside the player. The process must end cleanly."""
    np.save(folder / "sound.npy", SWEEP)
    command = [sys.executable, "-c", prelude + SESSION, folder / "sound.npy"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment, cwd=Path(__file__).parents[2], **pipes) as process:

        def ask(expression):
            print(expression, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        watchdog = threading.Timer(40, process.kill)
        watchdog.start()
        try:
            yield ask
            process.stdin.close()
            assert process.wait() == 0
        finally:
            watchdog.cancel()
            process.kill()


def best_match(recording, expected):
    """The correlation and the gain where `expected` fits best."""
    size = len(recording) + len(expected)
    products = np.fft.irfft(np.fft.rfft(recording, size) * np.fft.rfft(expected, size).conj(), size)
    start = products[: len(recording) - len(expected)].argmax()
    found = recording[start : start + len(expected)]
    return np.corrcoef(found, expected)[0, 1], found.std() / expected.std()


def test_the_samples_reach_the_sink(tmp_path):
    expected = soxr.resample(SWEEP, 16000, RATE)
    with null_sink() as sink, sink.recording() as recorded, remote_player(sink.environment, tmp_path) as ask:
        assert ask("player.problem") == "None"
        assert "default" in ask("player.devices()")
        # A busy machine can starve the stream, so one clean playing in three is enough.
        for _ in range(3):
            before = len(recorded())
            assert ask("player.play(sound, 16000)") == "True"
            ask("wait()")
            time.sleep(0.3)
            correlation, gain = best_match(recorded()[before:], expected)
            if correlation > 0.98:
                break
    assert correlation > 0.98
    assert gain == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("mishap", ["SIGKILL", "SIGSTOP"])
def test_losing_the_sink_in_mid_play(tmp_path, mishap):
    with null_sink() as sink, remote_player(sink.environment, tmp_path) as ask:
        assert ask("player.play(sound, 16000, loop=True)") == "True"
        time.sleep(0.3)
        assert ask("player.playing") == "True"
        sink.server.send_signal(getattr(signal, mishap))
        assert ask("wait()") == "None"
        assert "disconnected" in ask("player.problem")
        sink.kill()
        assert ask("player.play(sound, 16000)") == "False"
        sink.start()
        assert ask("player.play(sound, 16000)") == "True"
        ask("wait()")
        assert ask("player.problem") == "None"


def test_without_portaudio(tmp_path):
    with remote_player(None, tmp_path, prelude="import sys; sys.modules['sounddevice'] = None") as ask:
        assert "PortAudio" in ask("player.problem")
        assert ask("player.play(sound, 16000), player.devices(), player.use_device(None)") == "(False, [], None)"
