"""How soon the Speech Dispatcher module starts and stops, and how well it is understood at high speeds."""

import argparse
import math
import os
import re
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from benchmarks.private_speechd import BEGIN, CANCELLED, END, MARK, Client, Home
from benchmarks.recognition import RECOGNISERS, word_errors
from workbench.formats.sound.audio_file import read_audio
from workbench.speechd import installing
from workbench.speechd.message import FASTEST

_AUDIBLE = 100
"""The smallest 16-bit sample that counts as sound, which is 50 dB below full scale."""


def first_sound_s(home, client, ask, rate):
    """Returns the time until the server plays, plus the length of any silence that it plays first."""
    before, start = home.played_bytes(), time.perf_counter()
    client.events.clear()
    ask()
    while home.played_bytes() == before:
        time.sleep(0.0005)
    waited_s = time.perf_counter() - start
    client.wait_for(END)
    return waited_s + np.argmax(np.abs(np.fromfile(home.played, "<i2", offset=before)) > _AUDIBLE) / rate


def first_word_s(client, text):
    """Returns the time until the server has played the first word, which the file takes without waiting.

    The file's growth would say less, since ALSA holds back a whole buffer of a long message before it writes any.
    """
    start = time.perf_counter()
    client.speak(text)
    client.wait_for(MARK, count=2)
    waited_s = time.perf_counter() - start
    client.wait_for(END)
    return waited_s


def stop_s(client, text, after_s):
    """Returns the time until the server reports that it has stopped playing, while the module is busy."""
    client.speak(text)
    client.wait_for(BEGIN)
    time.sleep(after_s)
    start = time.perf_counter()
    client.ask("CANCEL self")
    client.wait_for(CANCELLED)
    return time.perf_counter() - start


def print_delays(home, texts, rate):
    def show(title, times_s):
        median, high = 1000 * np.percentile(times_s, [50, 95])
        print(f"{title:32} median {median:5.1f} ms, 95th percentile {high:5.1f} ms", flush=True)

    def marked(text):
        return "<speak>" + re.sub(r"\S+", lambda word: f'<mark name="{word.start()}"/>{word[0]}', text) + "</speak>"

    with closing(Client(home.socket)) as client:
        for speed in (1, 3):
            client.ask(f"SET self RATE {rate_for(speed)}")
            keys = [lambda key=key: client.ask(f"CHAR {key}") for key in "abcdefghijklmnopqrstuvwxyz"]
            show(f"First sound of a letter at {speed}x", [first_sound_s(home, client, ask, rate) for ask in keys])
            show(f"First word of a sentence at {speed}x", [first_word_s(client, marked(text)) for text in texts])
            long = marked(" ".join(texts * 3))
            show(f"Stop at {speed}x", [stop_s(client, long, after_s) for after_s in np.linspace(0.01, 0.2, 30)])


def rate_for(speed):
    return round(100 * math.log(speed, FASTEST))


def sped_up(sound, speed):
    """Returns a recording made faster, evenly, by Praat's overlap-add."""
    from parselmouth import Sound, praat

    if speed == 1:
        return sound.samples, sound.rate
    praat.run("random_initializeWithSeedUnsafelyButPredictably (1)")
    faster = praat.call(Sound(sound.samples.astype(float), sound.rate), "Lengthen (overlap-add)", 75, 600, 1 / speed)
    return faster.values[0], sound.rate


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", type=Path, help="a project or an exported voice")
    parser.add_argument("held_out", type=Path, help="a Festvox corpus of the same speaker that the voice lacks")
    parser.add_argument("--first", type=int, default=100, help="use only this many of its sentences")
    parser.add_argument("--speeds", type=float, nargs="*", default=[1, 2, 3], help="at which to count word errors")
    parser.add_argument("--recognisers", nargs="*", choices=RECOGNISERS, default=["pocketsphinx"])
    options = parser.parse_args()
    prompts = re.findall(r'\( *(\S+) "(.*)" *\)', (options.held_out / "etc/txt.done.data").read_text())[: options.first]
    texts = [text for _, text in prompts]
    recordings = [read_audio(next((options.held_out / "wav").glob(f"{name}.*"))) for name, _ in prompts]
    rate = recordings[0].rate
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        installing.install([options.voice], None, True, home.places)
        with home.server(**{name: value for name, value in os.environ.items() if name == "WORKBENCH_CACHE"}):
            home.spd_say("Ready.")
            print_delays(home, texts, rate)
            spoken = {x: [(home.heard("-r", str(rate_for(x)), text), rate) for text in texts] for x in options.speeds}
    for speed in options.speeds:
        for name, sounds in {"module": spoken[speed], "speaker": [sped_up(each, speed) for each in recordings]}.items():
            pace = len(" ".join(texts).split()) * 60 * rate / sum(len(samples) for samples, _ in sounds)
            errors = ", ".join(f"{each} {word_errors(texts, sounds, each):.1f}%" for each in options.recognisers)
            print(f"{speed:g}x {name:8} {pace:.0f} words a minute, word errors: {errors}", flush=True)


if __name__ == "__main__":
    main()
