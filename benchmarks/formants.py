"""How well formants and intensity in the middle of vowels agree with Praat's. Needs the `measure` extra."""

import argparse
import time
from pathlib import Path

import numpy as np
import parselmouth

from benchmarks.building import built
from workbench.dsp.framing import resample
from workbench.dsp.phonetics.formants import FormantSettings, formants_at
from workbench.dsp.phonetics.intensity import intensity_db
from workbench.formats.sound.wav_file import to_pcm16


def vowel_middles_s(utterance):
    labels, phoneset = utterance.labels, utterance.speaker.phoneset
    spans = [labels.span(at) for at, phone in enumerate(labels.phones) if phoneset[phone].kind == "vowel"]
    return np.array([(start + end) / 2 / utterance.rate for start, end in spans])


def praat_values(audio, rate, times_s, settings):
    """Returns F1 to F3 and the intensity at each time. All that is not in `settings` is Praat's default."""
    sound = parselmouth.Sound(audio / 32768, rate)
    formants = sound.to_formant_burg(max_number_of_formants=settings.count, maximum_formant=settings.ceiling_hz)
    intensity = sound.to_intensity()
    return [[*(formants.get_value_at_time(n, at) for n in (1, 2, 3)), intensity.get_value(at)] for at in times_s]


def compare(utterances, rate, settings):
    ours, theirs, cpu_s = [], [], 0.0
    for utterance in utterances:
        if len(times_s := vowel_middles_s(utterance)):
            audio = to_pcm16(resample(utterance.samples(), utterance.rate, rate))
            centres, start = np.round(times_s * rate).astype(int), time.process_time()
            hz = formants_at(audio, rate, centres, settings)[0][:, :3]
            ours += np.column_stack([hz, intensity_db(audio, rate, centres)]).tolist()
            cpu_s += time.process_time() - start
            theirs += praat_values(audio, rate, times_s, settings)
    ours, theirs = np.array(ours), np.array(theirs)
    print(f"{rate} Hz, {settings.count} formants below {settings.ceiling_hz} Hz, {len(ours)} vowels, {cpu_s:.2f} CPU s")
    for column in range(3):
        known = np.isfinite(theirs[:, column])
        # A formant that Praat finds and we do not counts as wholly wrong.
        errors = np.nan_to_num(np.abs(ours[known, column] / theirs[known, column] - 1), nan=1)
        print(f"  F{column + 1}: median difference {np.median(errors):.2%}; {np.mean(errors <= 0.05):.1%} within 5%")
    print(f"  intensity: median difference {np.nanmedian(np.abs(ours[:, 3] - theirs[:, 3])):.2f} dB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("--utterances", type=int, default=100, help="how many to take, evenly spread")
    arguments = parser.parse_args()
    with built(arguments.corpus) as project:
        names, analysis = project.utterances.names(), project.analysis_settings
        chosen = names[:: max(len(names) // arguments.utterances, 1)][: arguments.utterances]
        utterances, settings = list(map(project.utterance, chosen)), FormantSettings.for_speaker(analysis.pitch_range)
        for rate in dict.fromkeys((analysis.rate, 8000, 48000)):
            compare(utterances, rate, settings.at_rate(rate))


if __name__ == "__main__":
    main()
