"""The one-instance dictionary: its joins before and after selection, its codec against IMA ADPCM, and its size."""

import argparse
import io
import tempfile
import time
import timeit
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.building import built
from workbench.dsp.lpc import lpc_cepstra
from workbench.engine.derived import DerivedData
from workbench.engine.diphone.dictionary import dictionary_of
from workbench.engine.diphone.selection import diphone_rows, join_counts, one_instance
from workbench.engine.preset import builtin_preset
from workbench.engine.storage.voice_file import VoiceFile, write_voice
from workbench.engine.units.context import Context
from workbench.engine.units.packed_audio import unpack_audio
from workbench.progress import silent

DB_PER_CEPSTRAL_DISTANCE = 10 / np.log(10) * np.sqrt(2)


def join_distortion_db(voice, picks):
    """The mean LPC-cepstral distance over the joins of the corpus's text, with one row picked for each diphone."""
    units, size = voice.units, len(voice.phoneset)
    origins = voice.recordings["audio_start"][units.recording[picks]]
    starts, ends = (lpc_cepstra(voice.audio, origins + units.start[picks + step], voice.rate) for step in (0, 2))
    number = np.full((size, size), -1)
    number[units.context[picks, Context.PHONE], units.context[picks, Context.RIGHT]] = np.arange(len(picks))
    phones, counts = join_counts(voice)
    before, after = number[phones[:, 0], phones[:, 1]], number[phones[:, 1], phones[:, 2]]
    distances = np.linalg.norm(ends[before] - starts[after], axis=1)
    return DB_PER_CEPSTRAL_DISTANCE * np.average(distances, weights=counts * (before >= 0) * (after >= 0))


def random_picks(voice, seed):
    rows = np.random.default_rng(seed).permutation(diphone_rows(voice))
    diphones = voice.units.context[rows][:, [Context.PHONE, Context.RIGHT]]
    return rows[np.unique(diphones, axis=0, return_index=True)[1]]


def ima_adpcm(samples, rate):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, "IMA_ADPCM", format="WAV")
    return file.getvalue()


def from_ima_adpcm(coded):
    return soundfile.read(io.BytesIO(coded), dtype="int16")[0]


def snr_db(original, decoded):
    original = original.astype(np.float64)
    return 10 * np.log10((np.sum(original**2) + 1) / (np.sum((original - decoded[: len(original)]) ** 2) + 1))


def report_selection(voice):
    voice, start = replace(voice, derived=DerivedData()), time.perf_counter()
    picks = diphone_rows(one_instance(voice, -1, silent))
    print(f"{len(picks)} diphones from {len(diphone_rows(voice))} instances in {time.perf_counter() - start:.2f} s")
    recut = voice.units.rows(voice.rows_of(0))
    recut = replace(recut, start=np.maximum(recut.start - 1, 0))
    edited, start = voice.with_recording(0, recut, voice.marks_of(0)), time.perf_counter()
    one_instance(edited, -1, silent)
    print(f"picking again after an edit: {1000 * (time.perf_counter() - start):.0f} ms")
    by_chance = np.mean([join_distortion_db(voice, random_picks(voice, seed)) for seed in range(5)])
    print(f"join distortion: {by_chance:.2f} dB at random, {join_distortion_db(voice, picks):.2f} dB selected")


def report_codec(voice, dictionary, packed):
    lengths, ends = packed.lengths[1:], dictionary.recordings["sample_count"]
    origins = voice.recordings["audio_start"][[voice.numbers[name] for name in dictionary.names]]
    originals = [voice.audio[end - length : end] for end, length in zip(origins + ends, lengths, strict=True)]
    whole, cuts = np.concatenate(originals), np.cumsum(lengths)[:-1]
    coded = ima_adpcm(whole, voice.rate)
    decoders = {"ours": lambda: unpack_audio(packed)[packed.lengths[0] :], "IMA ADPCM": lambda: from_ima_adpcm(coded)}
    for name, decoder in decoders.items():
        decoded = decoder()
        by_unit = [snr_db(*pair) for pair in zip(originals, np.split(decoded, cuts), strict=True)]
        print(
            f"{name:10} SNR {snr_db(whole, decoded):.1f} dB, mean by unit {np.mean(by_unit):.1f} dB; decodes "
            f"{len(whole) / voice.rate:.0f} s in {1000 * min(timeit.repeat(decoder, number=1, repeat=9)):.1f} ms"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    with built(parser.parse_args().corpus) as project, tempfile.TemporaryDirectory() as folder:
        voice, path = project.voice(), Path(folder) / "diphone.voice"
        made = dictionary_of(voice, silent)
        dictionary, packed = made.voice, made.packed
        report_selection(voice)
        report_codec(voice, dictionary, packed)
        write_voice(path, VoiceFile(dictionary, builtin_preset("diphone"), packed=packed))
        print(f"file: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
