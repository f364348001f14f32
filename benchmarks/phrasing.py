"""Precision and recall of predicted pauses against the speaker's own, by ten-fold cross-validation over utterances.

Only places between two words with no punctuation count.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.building import built
from benchmarks.prosody import FOLDS
from workbench.engine.models.phrasing import PHRASING_RULE, fit_phrasing, recorded_pauses
from workbench.text.languages.labels_only import LABELS_ONLY


def tally(model, language, speech, rate):
    """Returns the numbers of pauses that are right, predicted and recorded, and of the places that count."""
    words = speech.transcription.words
    places = {at for at in range(1, len(words)) if not words[at - 1].break_after}
    parted = model.with_breaks(words, language)
    predicted, recorded = {at for at in places if parted[at - 1].break_after}, recorded_pauses(speech, rate) & places
    return np.array([len(predicted & recorded), len(predicted), len(recorded), len(places)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    with built(parser.parse_args().corpus) as project:
        utterances = map(project.utterance, project.utterances.names())
        recordings = [each.speech() for each in utterances if each.has_speech]
        language, rate = project.language, project.voice().rate
    totals = {}
    for fold in range(FOLDS):
        learned = fit_phrasing((each for at, each in enumerate(recordings) if at % FOLDS != fold), rate, language)
        for name, model, cues in (
            ("learned", learned, language),
            ("rule", PHRASING_RULE, language),
            ("rule without word lists", PHRASING_RULE, LABELS_ONLY),
        ):
            totals[name] = totals.get(name, 0) + sum(tally(model, cues, each, rate) for each in recordings[fold::FOLDS])
    for name, (right, predicted, recorded, places) in totals.items():
        print(
            f"{name:24} precision {right / max(predicted, 1):4.0%} of {predicted}, recall"
            f" {right / max(recorded, 1):4.0%} of {recorded} pauses in {places} places"
        )


if __name__ == "__main__":
    main()
