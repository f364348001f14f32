"""The experiments of the pscc, rms and frames papers."""

import argparse
import time
from pathlib import Path

import numpy as np
import parselmouth

from benchmarks.building import built
from benchmarks.recognition import word_errors
from workbench.engine.frames.provenance import trace_frames
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.waveform.contours import target_contour
from workbench.engine.waveform.modify_prosody import transform
from workbench.formats.sentences import read_sentences
from workbench.project.copy_synthesis import speech_to_copy
from workbench.project.corpus import scan_corpus
from workbench.tuning.evaluation import minutes_of, share_of
from workbench.tuning.measures import JOIN_TYPES, speak_all, tabulate


def pscc(voice, requests):
    preset = builtin_preset("pscc").changed({"search.join_percentile": 100, "render.psola": "off"})
    for name, change in (
        ("Mahalanobis", {"join.correlation": 0}),
        ("correlation", {"join.mahalanobis": 0}),
        ("both", {}),
    ):
        table = tabulate(speak_all(voice, requests, preset.changed(change)))
        print(f"pscc, {name}: ALSS {table['alss']:.2f}, NDSS {table['ndss']:.1f}")
    unlimited = table["join_evaluations"]
    for percentile in (90, 70, 50, 30):
        table = tabulate(speak_all(voice, requests, preset.changed({"search.join_percentile": percentile})))
        saved = 1 - table["join_evaluations"] / unlimited
        print(f"pscc, θ at {percentile}: {saved:.1%} of evaluations saved, ALSS {table['alss']:.2f}")


def psola_accuracy(voice, requests):
    for factor in (0.7, 0.85, 1.0, 1.2, 1.4):
        preset = builtin_preset("pscc").changed({"render.pitch": factor, "render.speed": 1 / factor})
        pitch_errors, length_errors = [], []
        for spoken in (speak(voice, request, preset) for request in requests):
            pitch = parselmouth.Sound(spoken.samples.astype(float), spoken.rate).to_pitch()
            heard = pitch.selected_array["frequency"]
            contour = target_contour(spoken.pool.targets, spoken.bounds, pitch.xs()[heard > 0] * spoken.rate)
            pitch_errors.append(
                np.median(heard[heard > 0]) / np.median(np.exp(transform(contour, voice, preset.render))) - 1
            )
            length_errors.append(spoken.duration_s / (factor * spoken.plan.durations_s.sum()) - 1)
        print(
            f"TD-PSOLA at {factor}: median F0 off by {np.mean(np.abs(pitch_errors)):.2%} (worst sentence "
            f"{np.max(np.abs(pitch_errors)):.2%}, {np.sum(np.abs(pitch_errors) > 0.02)} over 2%), "
            f"duration by at most {np.max(np.abs(length_errors)):.3%}"
        )


def rms(voice, requests):
    names = ("largest_cost", "join_cost_spread", "target_cost", "ndss", *(f"joins_{kind}" for kind in JOIN_TYPES))
    print("rms: minutes, join balance, exponent,", ", ".join(names))
    for share, balance in ((0.25, 1), (0.5, 1), (1, 1), (1, 0.5), (1, 2)):
        for exponent in (1, 2):
            part = share_of(voice, share)
            preset = builtin_preset("rms").changed({"search.exponent": exponent, "search.join_balance": balance})
            table = tabulate(speak_all(part, requests, preset))
            print(f"{minutes_of(part):.0f}, {balance}, {exponent},", ", ".join(f"{table[name]:.3f}" for name in names))


def frames(project, requests, held_out):
    voice, preset, entries = project.voice(), builtin_preset("frames"), scan_corpus(held_out).entries[:60]
    labels = [held_out / "lab" / f"{entry.name}.lab" for entry in entries]
    labelled = [speech_to_copy(voice, None, entry.audio, path) for entry, path in zip(entries, labels, strict=True)]
    speak(voice, requests[0], preset)
    start = time.perf_counter()
    copies = [
        speak(voice, Request(like=speech_to_copy(voice, project.judge.acoustics, each.audio)), preset)
        for each in entries
    ]
    speed = sum(copy.duration_s for copy in copies) / (time.perf_counter() - start)
    errors = word_errors([entry.text for entry in entries], [(copy.samples, copy.rate) for copy in copies])
    print(f"frames from unlabelled recordings: {speed:.0f}x real time, analysis included; word errors {errors:.1f}%")
    print(f"frames from text: {tabulate(speak_all(voice, requests, preset))['times_real_time']:.0f}x real time")
    for source, wanted in (("recordings", [Request(like=speech) for speech in labelled]), ("text", requests)):
        traced, ih = trace_frames(speak(voice, request, preset) for request in wanted), voice.phoneset.numbers["ih"]
        shares = ", ".join(f"{voice.phoneset.names[phone]} {share:.1%}" for phone, share in traced.shares(ih)[:5])
        own = (traced.target_phone == ih) & (traced.source_phone == ih)
        correlation = np.corrcoef(traced.target_position[own], traced.source_position[own])[0, 1]
        print(f"frames for /ih/ from {source}: {shares}; positions correlate at {correlation:.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("sentences", type=Path)
    parser.add_argument("--held-out", type=Path, help="an English Festvox corpus by the same speaker, for frames")
    options = parser.parse_args()
    requests = [Request(text) for text in read_sentences(options.sentences)]
    with built(options.corpus) as project:
        for experiment in (pscc, psola_accuracy, rms):
            experiment(project.voice(), requests[:100])
        if options.held_out:
            frames(project, requests, options.held_out)


if __name__ == "__main__":
    main()
