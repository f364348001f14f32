"""Word errors, as two speech recognisers hear them.

pocketsphinx is weak, and so shows small faults. Moonshine is strong, and fails only where speech is really unclear.
Recognition takes about a second a sentence, so each result is kept in the user's cache folder under the sound's hash.
"""

import hashlib
import re
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context

import jiwer
import numpy as np
from num2words import num2words

from workbench.dsp.framing import resample
from workbench.locations import user_cache

RATE = 16000


def conditioned(sound):
    """Returns the samples of a (samples, rate) pair at 16 kHz and a peak of 0.7."""
    samples = resample(sound[0], sound[1], RATE)
    return 0.7 * samples / np.abs(samples).max()


@cache
def _decoder():
    from pocketsphinx import Decoder

    return Decoder(samprate=RATE, loglevel="FATAL")


def _pocketsphinx(samples):
    decoder = _decoder()
    decoder.reinit_feat()
    decoder.start_utt()
    decoder.process_raw((samples * 32767).astype(np.int16).tobytes(), full_utt=True)
    decoder.end_utt()
    return decoder.hyp().hypstr if decoder.hyp() else ""


@cache
def _transcriber():
    from moonshine_voice import ModelArch, Transcriber, get_assets_path

    return Transcriber(model_path=str(get_assets_path() / "tiny-en"), model_arch=ModelArch.TINY)


def _moonshine(samples):
    text = " ".join(line.text for line in _transcriber().transcribe_without_streaming(samples.tolist(), RATE).lines)
    text = re.sub(r"(\d+)(?:st|nd|rd|th)\b", lambda number: num2words(int(number[1]), to="ordinal"), text)
    return re.sub(r"\d+", lambda number: f" {num2words(int(number[0]))} ", text)


RECOGNISERS = {"pocketsphinx": _pocketsphinx, "moonshine": _moonshine}


def recognise(sound, recogniser="pocketsphinx"):
    """Returns the words heard in a sound, once 0.2 s of silence on each side and noise of 1e-4 are added."""
    samples = np.pad(conditioned(sound), RATE // 5)
    samples = samples + 1e-4 * np.random.default_rng(0).standard_normal(len(samples))
    kept = user_cache() / "recognised" / f"{recogniser}-{hashlib.sha256(samples.tobytes()).hexdigest()}.txt"
    if not kept.exists():
        heard = RECOGNISERS[recogniser](samples)
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(heard, encoding="utf-8")
    return kept.read_text(encoding="utf-8")


def plain(text):
    return " ".join(re.sub(r"[^a-z' ]", " ", text.lower()).split())


@cache
def _workers():
    return ProcessPoolExecutor(mp_context=get_context("spawn"))


def recognise_all(sounds, recogniser="pocketsphinx"):
    """Returns the words heard in each sound, using all cores."""
    return list(_workers().map(partial(recognise, recogniser=recogniser), sounds, chunksize=4))


def word_errors(texts, sounds, recogniser="pocketsphinx"):
    """Returns the word error rate in per cent. Each sound is a (samples, rate) pair."""
    heard = recognise_all(sounds, recogniser)
    return 100 * jiwer.wer(list(map(plain, texts)), list(map(plain, heard)))
