"""Whatever a parser is given, it returns a result or raises our own error in one line."""

import io

import numpy as np
import pytest
import soundfile

from tests.formats.test_cues import ELAN
from tests.mutation import count_read
from workbench.engine.preset import read_preset
from workbench.engine.targets.plan import parse_phones
from workbench.formats.cues import read_cues
from workbench.formats.dictionary_file import read_dictionary
from workbench.formats.festvox_phoneset import read_festvox_phones
from workbench.formats.lexicon_file import read_lexicon
from workbench.formats.phoneset_file import builtin_phoneset, read_phoneset
from workbench.formats.sentences import read_sentences
from workbench.formats.sound.audio_file import probe_audio, read_audio
from workbench.formats.textfile import read_text
from workbench.formats.transcripts import read_transcripts
from workbench.locations import resource
from workbench.text.languages.registry import language_named
from workbench.text.lexicon import parse_pronunciation
from workbench.text.ssml.splitting import without_markup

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
SRT = "1\n00:00:01,000 --> 00:00:02,5\nANA: <i>Caf&#233;</i>\n\n2\n00:00:03,000 --> 00:00:04,000\n- Why?\n- So.\n"
WEBVTT = "WEBVTT\n\n00:01.000 --> 00:02.000\n<v A&#110;a>One\n\nNOTE x\n\n00:02.000 --> 00:04.000\nOne\n&#116;wo\n"


def transcripts_in(path):
    return read_transcripts(path, lambda name: name.removesuffix(".wav") in ("a1", "a2"))


NAMED_TEXTS = {
    "a.srt": (read_cues, SRT),
    "a.vtt": (read_cues, WEBVTT),
    "a.eaf": (read_cues, ELAN),
    "mfa.dict": (read_dictionary, "été\t0.99\t0.1\t1.2\t0.9\te t e\nété\t0,5\te t\nou\t1\tu\n"),
    "cmu.dict": (read_dictionary, ";;; mine\nAGO  AH0 G OW1\nAGO(2)  G OW1 # clipped\n"),
    "words.scm": (read_dictionary, 'MNCL\n("ago" nil (((ax) 0) ((g ow) 1)))\n(lex.add.entry \'("o" n (ow1))) ; x\n'),
    "nemo.jsonl": (
        transcripts_in,
        '{"audio_filepath": "a1.wav", "offset": 0.5, "duration": 2, "text": "One"}\n'
        '{"audio_filepath": "a2.wav", "offset": "0:01,5", "duration": 1e-1, "text": "T\\u00e9"}\n',
    ),
    "a1.json": (transcripts_in, '{"segments": [{"id": 0, "start": 0, "end": 1.5, "text": "One", "words": [{}]}]}'),
    "keyed.json": (transcripts_in, '{"train": {"a1": {"text": ["One"]}, "a2": "Two"},}'),
    "times.csv": (transcripts_in, "file,start_ms,end_ms,text\na1,0,1500,One\na2,20,900,Two\n"),
}
SSML = (
    '<speak>One <break time="1.5s"/><prosody rate="+20%" pitch="-2st" volume="3dB">&#116;wo</prosody><mark name="m"/>'
    '<say-as interpret-as="date" format="dmy">1.2.2003</say-as> <say-as interpret-as="ordinal">21</say-as>'
    '<say-as interpret-as="time">12:30</say-as> <say-as interpret-as="cardinal">-1,000.5</say-as>'
    '<sub alias="b">a</sub><phoneme alphabet="ipa" ph="tu">2</phoneme></speak>'
)
TEXTS["SSML"] = (
    lambda path: [without_markup(each, language_named("en")) for each in read_sentences(path)],
    SSML.encode(),
)
CONTAINERS = ["WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF", "AU", "NIST", "FLAC", "OGG", "MP3"]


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


@pytest.mark.parametrize("name", NAMED_TEXTS)
def test_cues_dictionaries_and_manifests(name, tmp_path):
    read, seed = NAMED_TEXTS[name]
    assert count_read(read, seed.encode(), tmp_path, 120, name=name) > 0


@pytest.mark.parametrize("container", CONTAINERS)
def test_audio_headers(container, tmp_path):
    assert count_read(read_sound, sound_in(container), tmp_path, 80, reach=120) < 80
