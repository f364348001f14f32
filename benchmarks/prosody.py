"""Held-out errors of the duration and F0 models, by ten-fold cross-validation over utterances."""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.building import built
from workbench.engine.models.duration import fit_durations
from workbench.engine.models.intonation import fit_intonation
from workbench.engine.models.speaker import phone_points
from workbench.engine.units.context import Context, describe, is_spoken
from workbench.engine.units.features import LOG_F0, SEMITONES_PER_LOG
from workbench.formats.labels import read_phone_labels
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.text.matching import match_words

FOLDS = 10


@dataclass(frozen=True)
class Utterance:
    context: np.ndarray
    durations_s: np.ndarray
    log_f0: np.ndarray | None = None


def from_labels(paths, phoneset):
    for path in paths:
        labels = read_phone_labels(path)
        match = match_words([phoneset.resolve(phone.label) for phone in labels.phones], labels.words, phoneset)
        durations_s = np.array([phone.end_s - phone.start_s for phone in labels.phones])
        yield Utterance(describe(match.transcription, phoneset), durations_s)


def from_voice(voice):
    for recording in np.flatnonzero(voice.recordings["row_count"]):
        units = voice.units.rows(voice.rows_of(recording))
        log_f0 = phone_points(units)[:-1, :, LOG_F0]
        yield Utterance(units.context[:-2:2], np.diff(units.start[::2]) / voice.rate, log_f0)


def folds(utterances):
    """Pairs of training and test material, each as one long utterance."""
    for fold in range(FOLDS):
        training = [each for number, each in enumerate(utterances) if number % FOLDS != fold]
        yield joined(training), joined(utterances[fold::FOLDS])


def joined(utterances):
    columns = zip(*(vars(each).values() for each in utterances), strict=True)
    return Utterance(*(None if column[0] is None else np.concatenate(column) for column in columns))


def rms(parts):
    return float(np.sqrt(np.mean(np.concatenate(parts) ** 2)))


def duration_errors_ms(utterances, phoneset):
    """By method: the RMS error per phone and per phrase."""
    errors = {}
    for training, test in folds(utterances):
        model = fit_durations(training.context, training.durations_s, phoneset)
        phones, spoken = training.context[:, Context.PHONE], is_spoken(test.context)
        counts = np.bincount(phones, minlength=len(phoneset))
        means = np.bincount(phones, training.durations_s, len(phoneset)) / np.maximum(counts, 1)
        phrase = np.unique(np.cumsum(~spoken)[spoken], return_inverse=True)[1]
        for name, predicted in (
            ("phone means", means[test.context[:, Context.PHONE]]),
            ("one stage", model.predict(test.context, two_stage=False)),
            ("two stages", model.predict(test.context, two_stage=True)),
        ):
            error = 1000 * (predicted - test.durations_s)[spoken]
            errors.setdefault(name, []).append((error, np.bincount(phrase, error)))
    return {name: [rms(level) for level in zip(*pairs, strict=True)] for name, pairs in errors.items()}


def f0_errors_semitones(utterances, phoneset):
    """By method: the RMS error in voiced phones."""
    errors = {"constant": [], "model": []}
    for training, test in folds(utterances):
        voiced = phoneset.voiced[test.context[:, Context.PHONE]]
        constant = training.log_f0[phoneset.voiced[training.context[:, Context.PHONE]]].mean()
        contour = fit_intonation(training.context, training.log_f0, phoneset).predict(test.context)
        errors["constant"].append((constant - test.log_f0)[voiced])
        errors["model"].append((contour - test.log_f0)[voiced])
    return {name: SEMITONES_PER_LOG * rms(parts) for name, parts in errors.items()}


def load(path):
    if label_files := sorted(path.glob("*.lab")):
        phoneset = builtin_phoneset("ja")
        return list(from_labels(label_files, phoneset)), phoneset
    with built(path) as project:
        return list(from_voice(project.voice())), project.voice().phoneset


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus, a project, or a folder of Japanese full-context labels")
    utterances, phoneset = load(parser.parse_args().corpus)
    print(f"{len(utterances)} utterances; RMS errors")
    for name, (phone_ms, phrase_ms) in duration_errors_ms(utterances, phoneset).items():
        print(f"duration, {name:12} {phone_ms:6.2f} ms a phone  {phrase_ms:6.1f} ms a phrase")
    if utterances[0].log_f0 is not None:
        for name, error in f0_errors_semitones(utterances, phoneset).items():
            print(f"F0, {name:18} {error:6.2f} semitones")


if __name__ == "__main__":
    main()
