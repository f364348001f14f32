"""Small label and audio files of the tests' own."""

import io

import soundfile

from workbench.formats.sound.wav_file import to_pcm16
from workbench.speech.labels import Interval, Tier


def tier(name, *rows, is_points=False):
    return Tier(name, tuple(Interval(*row) for row in rows), is_points)


def rows(intervals):
    return [(round(item.start_s, 6), round(item.end_s, 6), item.label) for item in intervals]


def saved(folder, content, name="in.lab"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def wav_bytes(samples, rate):
    file = io.BytesIO()
    soundfile.write(file, to_pcm16(samples), rate, format="WAV")
    return file.getvalue()


def short_grid(*body):
    return 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n' + "\n".join(body) + "\n"


ROWS = [(0, 0.25, "sil"), (0.25, 0.33, "m"), (0.33, 0.42, "uw"), (0.42, 0.5, "n"), (0.5, 0.75, "sil")]
PHONES = tier("phones", *ROWS)
WORDS = tier("words", (0, 0.25, ""), (0.25, 0.5, "moon"), (0.5, 0.75, ""))
FAULTY = "0\t0.2\ta\n0.4\t0.3\tb\n0.35\t0.6\tc\n0.6\t0.6\td\n0.6\t0.9\te\n"
