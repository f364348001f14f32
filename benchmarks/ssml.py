"""Whether SSML's rate, pitch, volume and breaks do what they say, by Praat's F0 and by the samples themselves.

Each tag is put around the middle words of a sentence, and those words are compared with the same ones untagged.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import parselmouth

import workbench

SENTENCES = (
    "My neighbour keeps | a dozen noisy hens | behind the garage.",
    "We walked along | the narrow river valley | until it grew dark.",
    "Nobody knew why | the morning train was | standing in the field.",
    "She poured the | warm milk over | a bowl of oats.",
    "The old radio | only played marching | music on Sundays.",
    "Please leave your | muddy walking boots | beside the door.",
    "They painted | every wall yellow | before we moved in.",
    "A small boat | was slowly drifting | towards the bridge.",
    "He never learned | the names of all | his many cousins.",
    "Our teacher drew | a long wavy line | across the board.",
)
PROSODY = (
    *(f'rate="{value}"' for value in ("50%", "150%", "300%")),
    *(f'pitch="{value}"' for value in ("-6st", "-2st", "+2st", "+6st")),
    *(f'volume="{value}"' for value in ("-12dB", "+3dB", "+6dB")),
)


def middle_words(voice, parts, opening="", closing=""):
    """Returns the samples of the middle part, and its F0 at 100 evenly spaced moments."""
    before = f"<speak>{parts[0]}{opening}"
    speech = voice.say(f"{before}{parts[1]}{closing}{parts[2]}</speak>")
    words = [word for word in speech.words if 0 <= word.text_start - len(before) < len(parts[1])]
    start_s, end_s = words[0].start_s, words[-1].end_s
    track = parselmouth.Sound(speech.samples.astype(float), speech.rate).to_pitch(0.005, 70, 600)
    f0_hz = np.array([track.get_value_at_time(time_s) for time_s in np.linspace(start_s, end_s, 100)])
    return speech.samples[round(start_s * speech.rate) : round(end_s * speech.rate)], f0_hz


def changes(plain, changed):
    """Returns the factor on the rate, the semitones and the decibels."""
    semitones = np.nanmedian(12 * np.log2(changed[1] / plain[1]))
    return len(plain[0]) / len(changed[0]), semitones, 10 * np.log10(np.mean(changed[0] ** 2) / np.mean(plain[0] ** 2))


def longest_silence_s(speech):
    """Returns the longest stretch between two sounds in which every 5 ms is 35 dB below the loudest."""
    size = speech.rate // 200
    power = np.mean(speech.samples[: len(speech.samples) // size * size].reshape(-1, size) ** 2, axis=1)
    return (np.diff(np.flatnonzero(power > power.max() * 10**-3.5)).max() - 1) * size / speech.rate


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", type=Path, help="an English voice")
    voice = workbench.load_voice(parser.parse_args().voice)
    sentences = [sentence.split("|") for sentence in SENTENCES]
    plain = [middle_words(voice, parts) for parts in sentences]
    print("Median (least to most) of: factor on the rate, semitones, decibels")
    for tag in [*(f"prosody {each}" for each in PROSODY), "emphasis"]:
        tagged = [middle_words(voice, parts, f"<{tag}>", f"</{tag.split()[0]}>") for parts in sentences]
        columns = np.array([changes(*pair) for pair in zip(plain, tagged, strict=True)]).T
        print(f"{tag:24}", *(f"{np.median(each):7.2f} ({each.min():.2f} to {each.max():.2f})" for each in columns))
    for asked_ms in (300, 2000):
        texts = [f'<speak>{a}{b}<break time="{asked_ms}ms"/>{c}</speak>' for a, b, c in sentences]
        found_ms = [1000 * longest_silence_s(voice.say(text)) for text in texts]
        print(
            f"break of {asked_ms} ms: silent for {np.median(found_ms):.0f} ({min(found_ms):.0f} to {max(found_ms):.0f})"
        )
    for name, form in (("plain", "{}{}{}"), ("SSML", '<speak>{}<prosody rate="2">{}</prosody>{}</speak>')):
        start = time.process_time()
        for parts in sentences * 5:
            voice.say(form.format(*parts))
        print(f"{name}: {1000 * (time.process_time() - start) / (5 * len(sentences)):.1f} ms of CPU a sentence")


if __name__ == "__main__":
    main()
