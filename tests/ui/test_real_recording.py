"""The whole program in a process of its own, with real PortAudio on a null sink and keys from the X server."""

import ast
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import soxr

from tests.null_sink import RATE, null_sink
from workbench.formats.sound.audio_file import read_audio
from workbench.project.demo import DEMO_AUDIO
from workbench.project.project import Project
from workbench.project.takes import store

SENTENCES = {
    "Please check the number and dial again.": "check-number-dial-again",
    "Your call cannot be completed as dialed.": "cannot-complete-as-dialed",
    "You will now be placed into the conference.": "conf-placeintoconf",
}
WORDS_ON_SHOW = "[each.text() for each in window.findChildren(type(window.busy.title)) if each.isVisible()]"
PROGRAM = """
import sys
from pathlib import Path
from PySide6.QtCore import QSocketNotifier
from PySide6.QtWidgets import QApplication
from workbench.ui import application
from workbench.ui.shell import window as shell

def answer():
    # With no window manager, nothing else hands a window the keyboard.
    (QApplication.activeModalWidget() or window).activateWindow()
    panel = window.view and window.view.record.panel
    names = {"window": window, "panel": panel, "dialog": QApplication.activeModalWidget(), "app": QApplication}
    print(repr(eval(sys.stdin.readline(), names)), flush=True)

def make_window(*arguments, make=application.make_window):
    global window
    window = make(*arguments)
    QSocketNotifier(0, QSocketNotifier.Type.Read, window).activated.connect(answer)
    return window

application.make_window, shell.demo_is_installed = make_window, lambda: False
sys.exit(application.run(None))
"""


class Program:
    """Keys are its only input. `ask` merely looks."""

    def __init__(self, process):
        self.process = process

    def ask(self, expression):
        print(expression, file=self.process.stdin, flush=True)
        return ast.literal_eval(self.process.stdout.readline())

    def wait(self, condition):
        deadline = time.monotonic() + 120
        while not self.ask(f"bool({condition})"):
            assert time.monotonic() < deadline, (condition, self.ask(WORDS_ON_SHOW))
            time.sleep(0.02)

    def send(self, *arguments):
        self.wait("(dialog or window).isActiveWindow()")
        subprocess.run(["xdotool", *arguments], check=True)

    def tab_to(self, widget):
        for _ in range(20):
            before = self.ask("id(app.focusWidget())")
            if self.ask(f"{widget}.hasFocus()"):
                return
            self.send("key", "Tab")
            self.wait(f"id(app.focusWidget()) != {before}")
        pytest.fail(f"Tab never reaches {widget}")

    def begin_take(self):
        """Returns the 16-bit samples of the prompt, as the demo's speaker says it in a quiet room."""
        self.wait("panel and panel.booth.script.prompt and panel.booth.phase.name == 'READY'")
        sound = read_audio(DEMO_AUDIO / f"{SENTENCES[self.ask('panel.card.text')]}.g722")
        self.send("key", "space")
        self.wait("panel.booth.phase.name == 'RECORDING'")
        speech = np.pad(soxr.resample(sound.samples, sound.rate, RATE), RATE // 4)
        return np.rint(16000 * speech / np.abs(speech).max() + np.random.default_rng(0).normal(0, 4, len(speech)))

    def record(self, sink):
        samples = self.begin_take()
        assert sink.play(samples).wait() == 0
        self.send("key", "space")
        self.wait("panel.booth.phase.name == 'READY'")
        return samples

    def interrupt_take(self, sink, mishap):
        """Returns the first half second of what was played, which was recorded before the mishap."""
        samples = self.begin_take()
        with sink.play(samples) as playing:
            self.wait(f"(panel.booth.source.microphone.take_so_far() != 0).sum() > {RATE * 0.8}")
            mishap()
            playing.kill()
        return samples[: RATE // 2]


@contextmanager
def running(sink):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", PROGRAM]
    with subprocess.Popen(command, env=sink.environment, cwd=Path(__file__).parents[2], **pipes) as process:
        try:
            yield Program(process)
        finally:
            process.kill()


def holds(path, samples):
    """Returns whether a file has these 16-bit samples in a row, bit for bit."""
    return (samples / 2**15 + 0.0).astype(np.float32).tobytes() in (read_audio(path).samples + 0.0).tobytes()


def likeness(stretch, sound):
    """Returns the correlation of a stretch with the part of a sound that is most like it."""
    size = 2 ** len(sound).bit_length()
    products = np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(stretch, size).conj())
    energy = np.cumsum(np.append(0, sound**2))
    norms = np.sqrt(energy[len(stretch) :] - energy[: -len(stretch)]) * np.linalg.norm(stretch)
    return (products[: len(norms)] / norms).max()


@pytest.mark.usefixtures("demo_folder")
def test_from_nothing_to_a_voice_that_speaks_through_a_lost_microphone_and_a_kill(tmp_path):
    if not shutil.which("xdotool") or os.environ["QT_QPA_PLATFORM"] != "xcb":
        pytest.skip("needs the Debian packages xvfb and xdotool")
    (tmp_path / "mine.txt").write_text("\n".join(SENTENCES))
    with null_sink() as sink:
        with running(sink) as program:
            program.tab_to("next(each for each in window.welcome.buttons if each.text() == 'Record a voice…')")
            program.send("key", "space")
            program.wait("dialog")
            program.send("type", "Ann")
            program.tab_to("dialog.prompts.file")
            program.send("type", str(tmp_path / "mine.txt"))
            program.send("key", "Return")
            played = [program.record(sink), program.interrupt_take(sink, sink.kill)]
            program.wait("'disconnected' in panel.verdict.text() and not window.microphone_sign.text()")
            sink.start()
            played += [program.record(sink), program.interrupt_take(sink, program.process.kill)]
        with running(sink) as program:
            program.wait("panel and panel.growth.count == 2")
            assert "middle of a take" in program.ask("panel.verdict.text()")
            folder = Path(program.ask("str(window.view.session.project.folder)"))
            with sink.recording() as recorded:
                program.ask("window.playback.ended.connect(lambda _: window.setProperty('spoke', True)) and None")
                program.send("key", "v")
                program.wait("window.property('spoke')")
                heard = recorded()
            program.send("key", "ctrl+q")
            assert program.process.wait(60) == 0
    with Project(folder) as project:
        takes = store.all_takes(project)
        assert folder.name == "Ann"
        assert [holds(folder / take.file, samples) for take, samples in zip(takes, played, strict=True)] == [True] * 4
        assert list(store.used_takes(project).values()) == takes[::2]
    assert takes[2].measures["keys_s"][0] > 0.25, "the take after the microphone came back has no lead-in"
    # What the voice said is made of the takes. Some stretches of it cross a join, but not most.
    stretches = heard[: len(heard) // 1440 * 1440].reshape(-1, 1440)
    loud = stretches[stretches.std(axis=1) > 0.02]
    assert len(loud) > 10
    assert np.quantile([likeness(each, np.concatenate(played[::2])) for each in loud], 0.75) > 0.97
