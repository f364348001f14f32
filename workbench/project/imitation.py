"""Turns any recording into something that a voice can be asked to imitate."""

from pathlib import Path

import numpy as np

from workbench.dsp.pitch import find_pitch_range
from workbench.engine.units import LabelledSpeech
from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.audio_file import read_audio
from workbench.formats.labels import read_phone_labels
from workbench.project.analysis import AnalysisSettings, analyse
from workbench.speech.labels import Interval
from workbench.speech.segmentation import Segmentation, tile
from workbench.text.languages import read_transcript
from workbench.text.matching import match_words

LONGEST_S = 120


def speech_to_imitate(voice: Voice, audio: Path, labels: Path | None = None, text: str = "") -> LabelledSpeech:
    sound = read_audio(audio)
    try:
        if sound.duration_s > LONGEST_S:
            raise WorkbenchError(f"a recording to imitate may last at most {LONGEST_S} s")
        analysis = analyse(sound, AnalysisSettings(voice.rate, find_pitch_range([(sound.samples, sound.rate)])))
    except WorkbenchError as error:
        raise FileError(audio, str(error)) from error
    words = read_transcript(text, "", voice.language, voice.phoneset, voice.lexicon)
    if labels is None:
        raise FileError(audio, "give its labels with --labels")
    segmentation = _read_labels(voice, labels, len(analysis.audio))
    transcription = match_words(segmentation.phones, words, voice.phoneset).transcription
    return LabelledSpeech(transcription, np.array(segmentation.bounds), analysis.marks, analysis.frames)


def _read_labels(voice: Voice, path: Path, sample_count: int) -> Segmentation:
    intervals = []
    for interval in read_phone_labels(path).phones:
        phone = voice.phoneset.resolve(interval.label)
        if phone is None:
            raise FileError(path, f"{interval.label!r} at {interval.start_s:.2f} s is not a phone of this voice")
        intervals.append(Interval(interval.start_s, interval.end_s, phone))
    return tile(intervals, voice.rate, sample_count)[0]
