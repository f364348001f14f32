"""Turns recordings into takes as a microphone would give them, and plants faults in them."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import butter, sosfilt

from workbench.dsp.framing import frame_count, resample
from workbench.dsp.pitch.marks import find_marks
from workbench.dsp.pitch.tracking import track_pitch
from workbench.dsp.waveform.psola import psola
from workbench.project.takes.verdict import Concern
from workbench.speech.phoneset import SILENCE

RATE = 48000


@dataclass(frozen=True)
class Simulated:
    samples: np.ndarray
    words: tuple
    keys_s: tuple
    first: int
    stop: int
    """The labelled speech lies from the sample `first` up to `stop`."""
    clicks: tuple
    """The sample at which each click begins."""
    changed: tuple = ()
    """The words of the prompt that a finding should name."""

    @property
    def level(self):
        """The RMS of the louder half of the speech."""
        speech = self.samples[self.first : self.stop]
        powers = np.sort(np.mean(speech[: len(speech) // 960 * 960].reshape(-1, 960) ** 2, axis=1))
        return np.sqrt(powers[len(powers) // 2 :].mean())


def filtered(samples, hz, kind, order=1):
    return sosfilt(butter(order, hz, kind, fs=RATE, output="sos"), samples)


def noise(random, count, corner_hz):
    sound = filtered(filtered(random.normal(size=count), corner_hz, "low"), 100, "high", 2)
    return sound / sound.std()


def click(random):
    """Returns a key's click: a burst of noise, and the ring of the desk."""
    time_s = np.arange(RATE // 16) / RATE
    burst = noise(random, len(time_s), random.uniform(1500, 8000)) * np.exp(-time_s / random.uniform(0.002, 0.007))
    ring = np.sin(2 * np.pi * random.uniform(120, 500) * time_s) * np.exp(-time_s / random.uniform(0.004, 0.012))
    sound = burst + random.uniform(0, 1.5) * ring
    return sound / np.abs(sound).max()


def good_take(utterance, random, gain=1.0, stop_key_s=None):
    """Returns the recording in a quiet room, between two keys that each click when pressed and when let go.

    A key is reported up to 40 ms after it sounds. There is half a second before the first, and 0.3 s after the second.
    """
    labels, scale = utterance.labels, RATE / utterance.rate
    spoken = [at for at, phone in enumerate(labels.phones) if phone != SILENCE]
    first, stop = round(labels.bounds[spoken[0]] * scale), round(labels.bounds[spoken[-1] + 1] * scale)
    sound = gain * resample(utterance.samples(), utterance.rate, RATE)
    sound *= np.minimum(np.minimum(np.arange(len(sound)), np.arange(len(sound))[::-1]) / 480, 1)
    sound, first, stop = np.pad(sound, 2 * RATE), first + 2 * RATE, stop + 2 * RATE
    after_s = random.uniform(0.15, 0.7) if stop_key_s is None else stop_key_s
    keys = np.array([first - round(random.uniform(0.3, 0.9) * RATE), stop + round(after_s * RATE)])
    start = keys[0] - RATE // 2
    samples, keys = sound[start : keys[1] + round(0.3 * RATE)].astype(float), keys - start
    clicks = (*keys, *(keys + random.uniform(0.06, 0.13, 2) * RATE).astype(int))
    keys_s = tuple(keys / RATE + random.uniform(0, 0.04, 2))
    take = Simulated(samples, tuple(utterance.words), keys_s, first - start, stop - start, clicks)
    level = take.level
    for at in clicks:
        samples[at : at + RATE // 16] += click(random) * level * 10 ** (random.uniform(-15, 8) / 20)
    samples += noise(random, len(samples), 1000) * level * 10 ** (random.uniform(-58, -42) / 20)
    return take


def _with(take, samples):
    return replace(take, samples=samples)


def _peaking_at(take, peak_db):
    return take.samples * 10 ** (peak_db / 20) / np.abs(take.samples[take.first : take.stop]).max()


def clipped(take, random, _):
    return _with(take, np.clip(_peaking_at(take, random.uniform(2, 10)), -1, 1))


def overloaded(take, random, _):
    """Clips in a preamplifier, which the converter then records below full scale with its own noise."""
    flat = np.clip(_peaking_at(take, random.uniform(4, 10)), -1, 1) * random.uniform(0.4, 0.8)
    return _with(take, flat + random.normal(0, 3e-4, len(flat)))


def quiet(take, random, _):
    return _with(take, np.round(_peaking_at(take, random.uniform(-45, -31)) * 32768) / 32768)


def noisy(take, random, _):
    sound = noise(random, len(take.samples), random.choice([300, 1500, 8000]))
    return _with(take, take.samples + sound * take.level * 10 ** (random.uniform(-25, -12) / 20))


def humming(take, random, _):
    phase = 2 * np.pi * (random.choice([50, 60]) + random.uniform(-0.1, 0.1)) * np.arange(len(take.samples)) / RATE
    lines = sum(random.uniform(0.1, 1) * np.sin(number * phase) / number for number in range(1, 6))
    return _with(take, take.samples + lines / lines.std() * take.level * 10 ** (random.uniform(-30, -15) / 20))


def dropout(take, random, _):
    """Silences one buffer anywhere in the speech, and the device reports nothing."""
    samples, at = take.samples.copy(), random.integers(take.first, take.stop - 1024)
    samples[at : at + random.choice([128, 256, 512, 1024, 4096])] = 0
    return _with(take, samples)


def late_start(take, random, _):
    return replace(take, samples=take.samples[take.first + round(random.uniform(0.05, 0.3) * RATE) :], keys_s=())


def early_end(take, random, _):
    return replace(take, samples=take.samples[: take.stop - round(random.uniform(0.08, 0.4) * RATE)], keys_s=())


def unsaid(take, random, _):
    samples = noise(random, len(take.samples), 1000) * take.level * 10 ** (random.uniform(-58, -35) / 20)
    for at in take.clicks:
        samples[at : at + RATE // 16] += click(random) * take.level
    return _with(take, samples)


def _reworded(take, random, others, removed, inserted):
    """Changes the prompt instead of the sound, so that the take is natural speech with no splice in it."""
    words, at = list(take.words), random.integers(len(take.words))
    pool = [word for each in others for word in each if word.pronunciations[0] not in words[at].pronunciations]
    words[at : at + removed] = [pool[random.integers(len(pool))] for _ in range(inserted)]
    changed = words[at : at + 1] if inserted else words[max(at - 1, 0) : at + 1]
    return replace(take, words=tuple(words), changed=tuple(word.text for word in changed))


def wrong_word(take, random, others):
    return _reworded(take, random, others, 1, 1)


def missing_word(take, random, others):
    return _reworded(take, random, others, 0, 1)


def added_word(take, random, others):
    return _reworded(take, random, others, 1, 0) if len(take.words) > 1 else None


def other_prompt(take, random, others):
    pool = [words for words in others if tuple(words) != take.words]
    return replace(take, words=pool[random.integers(len(pool))])


FAULTS = {
    "clipped by 2 to 10 dB": (clipped, Concern.TOO_LOUD),
    "clipped below full scale": (overloaded, Concern.TOO_LOUD),
    "peaks at -45 to -31 dB": (quiet, Concern.TOO_QUIET),
    "noise 12 to 25 dB down": (noisy, Concern.NOISE),
    "hum 15 to 30 dB down": (humming, Concern.HUM),
    "dropout of 3 to 85 ms": (dropout, Concern.DROPOUT),
    "start cut off": (late_start, Concern.CUT_OFF),
    "end cut off": (early_end, Concern.CUT_OFF),
    "nothing said": (unsaid, Concern.NOTHING_SAID),
    "another prompt": (other_prompt, Concern.WORDS),
    "one wrong word": (wrong_word, Concern.WORDS),
    "one missing word": (missing_word, Concern.WORDS),
    "one added word": (added_word, Concern.WORDS),
}


def _redelivered(take, pitch, length):
    """Changes the pitch and the length by these factors, and leaves the formants as they are."""
    samples, count = take.samples.astype(np.float32), round(len(take.samples) * length)
    marks = find_marks(samples, RATE, track_pitch(samples, RATE)).samples
    ratios = np.full(frame_count(count, RATE), pitch, np.float32)
    changed, _ = psola(samples, RATE, marks, np.array([0, len(samples)]), np.array([0, count]), f0_ratio=ratios)
    return replace(take, samples=changed, keys_s=tuple(key_s * length for key_s in take.keys_s))


DRIFTS = {
    "7 dB quieter": (lambda take: _with(take, take.samples * 0.447), Concern.LEVEL),
    "3 semitones lower": (lambda take: _redelivered(take, 2 ** (-3 / 12), 1), Concern.PITCH),
    "25% faster": (lambda take: _redelivered(take, 1, 0.8), Concern.PACE),
    "treble 8 dB down": (
        lambda take: _with(take, 0.35 * take.samples + 0.65 * filtered(take.samples, 900, "low")),
        Concern.TONE,
    ),
}
