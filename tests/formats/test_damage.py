"""Whatever a parser is given, it returns a result or raises our own error in one line."""

import io
import random

import numpy as np
import pytest
import soundfile

from tests.formats.samples import saved
from tests.mutation import damaged_bytes
from workbench.engine.preset import read_preset
from workbench.engine.targets.plan import parse_phones
from workbench.errors import WorkbenchError
from workbench.formats.audio_file import probe_audio, read_audio
from workbench.formats.festvox_phoneset import read_festvox_phones
from workbench.formats.lexicon_file import read_lexicon
from workbench.formats.phoneset_file import builtin_phoneset, read_phoneset
from workbench.formats.sentences import read_sentences
from workbench.formats.textfile import read_text
from workbench.locations import resource
from workbench.text.languages.registry import language_named
from workbench.text.lexicon import parse_pronunciation

EN, JA = builtin_phoneset("en"), builtin_phoneset("ja")
FESTVOX = """(defPhoneSet mine ((vc + -) (vheight 1 2 3 0) (vfront 1 2 3 0) (ctype s n 0) (cplace l a 0))
  ((pau - 0 0 0 0) (a + 3 2 0 0) (i + 1 1 0 0) ; vowels
   (m - 0 0 n l)))"""


def lexicon_in(phoneset):
    return lambda path: [
        parse_pronunciation(line.pronunciation, language_named(phoneset.name), phoneset) for line in read_lexicon(path)
    ]


TEXTS = {
    "preset": (read_preset, resource("presets", "frames.toml").read_bytes()),
    "derived preset": (read_preset, b'format = 1\nbased_on = "rms"\n[join]\nf0 = 3\n[search]\ncandidates = 20\n'),
    "phone set": (lambda path: read_phoneset(path).distances, resource("phonesets", "ja.toml").read_bytes()),
    "Festvox phone set": (read_festvox_phones, FESTVOX.encode()),
    "CMUdict lexicon": (lexicon_in(EN), b";;; mine\nZORK  Z AO1 R K\nZORK(2)  z er1 . k ax0\n"),
    "CSV lexicon": (lexicon_in(JA), 'word,note,reading\n橋,"a, b",ハシ\'\n今日,,ky o: N\n'.encode()),
    "sentences": (read_sentences, b'( a1 "One \\"two\\"." )\n( a2 "Three." )\n'),
    "Shift-JIS sentences": (read_sentences, "a1:山です。,ヤマデス。\na2:川,カワ\n".encode("cp932")),
    "phones": (lambda path: parse_phones(read_text(path), EN), b"pau HH AH0 L OW1 sil w er1 l d"),
}
CONTAINERS = ["WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF", "AU", "NIST", "FLAC", "OGG", "MP3"]


def count_read(read, seed, folder, rounds, reach=None):
    """How many damaged copies of `seed` gave a result."""
    read(saved(folder, seed, "seed"))
    chance, count = random.Random(rounds), 0
    for _ in range(rounds):
        try:
            read(saved(folder, damaged_bytes(seed, chance, reach), "damaged"))
            count += 1
        except WorkbenchError as error:
            assert "\n" not in str(error)
    return count


def sound_in(container):
    file = io.BytesIO()
    soundfile.write(file, np.sin(np.arange(6000) / 9)[:, None] * [0.5, 0.2], 16000, format=container)
    return file.getvalue()


def read_sound(path):
    probe_audio(path)
    samples = read_audio(path).samples
    assert samples.ndim == 1 and np.abs(samples).max() <= 1


@pytest.mark.parametrize("kind", TEXTS)
def test_text_files(kind, tmp_path):
    assert count_read(*TEXTS[kind], tmp_path, 200) > 0


@pytest.mark.parametrize("container", CONTAINERS)
def test_audio_headers(container, tmp_path):
    assert count_read(read_sound, sound_in(container), tmp_path, 80, reach=120) < 80
