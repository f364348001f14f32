"""Word errors, as pocketsphinx's default English model hears them."""

import re
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context

import jiwer
import numpy as np

from workbench.dsp.framing import resample


@cache
def _decoder():
    from pocketsphinx import Decoder

    return Decoder(samprate=16000, loglevel="FATAL")


def recognise(sound):
    """At 16 kHz and a peak of 0.7, with 0.2 s of silence on each side and noise of 1e-4."""
    samples = resample(sound[0], sound[1], 16000)
    samples = np.pad(0.7 * samples / np.abs(samples).max(), 3200)
    samples = samples + 1e-4 * np.random.default_rng(0).standard_normal(len(samples))
    decoder = _decoder()
    decoder.reinit_feat()
    decoder.start_utt()
    decoder.process_raw((samples * 32767).astype(np.int16).tobytes(), full_utt=True)
    decoder.end_utt()
    return decoder.hyp().hypstr if decoder.hyp() else ""


def plain(text):
    return " ".join(re.sub(r"[^a-z' ]", " ", text.lower()).split())


@cache
def _workers():
    return ProcessPoolExecutor(mp_context=get_context("spawn"))


def word_errors(texts, sounds):
    """In per cent. Each sound is (samples, rate)."""
    heard = _workers().map(recognise, sounds, chunksize=4)
    return 100 * jiwer.wer(list(map(plain, texts)), list(map(plain, heard)))
