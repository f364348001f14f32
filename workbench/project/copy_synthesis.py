"""Prepares a recording for copy synthesis, in which the voice takes its phones and prosody from that recording."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from workbench.align import Acoustics, align, recognise
from workbench.dsp.pitch.tracking import find_pitch_range
from workbench.engine.units.table import LabelledSpeech
from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.labels import read_phone_labels
from workbench.formats.sound.audio_file import read_audio
from workbench.project.build.importing import as_supplied
from workbench.project.corpus.listing import Entry
from workbench.project.recordings.analysis import Analysis, AnalysisSettings, analyse
from workbench.speech.reading import Word
from workbench.speech.segmentation import Segmentation, tile
from workbench.text.matching import match_words

LONGEST_S = 120


def speech_to_copy(
    voice: Voice, acoustics: Acoustics | None, audio: Path, labels: Path | None = None, text: str = ""
) -> LabelledSpeech:
    """Returns the recording's phones, boundaries, pitch marks and frames, at the voice's sample rate.

    The phones come from the file `labels` if it has timed phones. Otherwise the text is aligned with the audio, and if
    there is no text either, the phones are recognised. Both of those need `acoustics`, the aligner's phone models.
    """
    sound = read_audio(audio)
    try:
        if sound.duration_s > LONGEST_S:
            raise WorkbenchError(f"a recording to imitate may last at most {LONGEST_S} s")
        analysis = analyse(sound, AnalysisSettings(voice.rate, find_pitch_range([(sound.samples, sound.rate)])))
        given = Entry("", audio, text)
        if labels:
            read = read_phone_labels(labels, sound.duration_s, sound.rate)
            given = Entry("", audio, text or read.text, phones=read.phones, words=read.words)
        supplied = as_supplied(given, voice.language, voice.phoneset)
        if unknown := [interval.label for interval in supplied.phones if interval.label not in voice.phoneset]:
            raise FileError(labels or audio, f"{unknown[0]!r} is not a phone of this voice")
        words = supplied.words or voice.language.read_transcript(given.text, "", voice.phoneset, voice.lexicon)
        if supplied.phones:
            segmentation = tile(supplied.phones, voice.rate, len(analysis.audio))[0]
        else:
            segmentation = _found(voice, acoustics, analysis, words)
    except FileError:
        raise
    except WorkbenchError as error:
        raise FileError(audio, str(error)) from error
    transcription = match_words(segmentation.phones, words, voice.phoneset).transcription
    return LabelledSpeech(transcription, np.array(segmentation.bounds), analysis.marks, analysis.frames)


def _found(voice: Voice, acoustics: Acoustics | None, analysis: Analysis, words: Sequence[Word]) -> Segmentation:
    if acoustics is None:
        raise WorkbenchError("this voice holds no phone models, so give the recording's labels with --labels")
    if words:
        return align(acoustics, analysis.frames, words, voice.rate, len(analysis.audio), voice.phoneset)
    return recognise(acoustics, analysis.frames, voice.rate, len(analysis.audio), voice.phoneset)
