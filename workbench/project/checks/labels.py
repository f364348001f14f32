"""Checks of phone labels and transcripts. Each yields the suspects that it finds in one utterance."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.align.matching.allowances import NOISY_DB, fairest, floor_db
from workbench.align.matching.rivalry import LONGEST_FRAMES, Scale, most_misfit, padded, scrambles
from workbench.arrays import Floats
from workbench.engine.units.features import ENERGY
from workbench.project.checks.evidence import Evidence, Norms
from workbench.project.checks.suspect import LISTED, Suspect, Topic
from workbench.speech.phoneset import SILENCE_NUMBER

WRONG_TRANSCRIPT = "the transcript does not match the labels"
_LOUD_DB = -14.0
_LEAST_MOVE_S = 0.02
_MOST_IF_PLACED = 1.5
"""The highest score for a boundary that a person placed, who probably knows better than the models but may slip."""


def _listed(scores: Floats) -> list[int]:
    return list(np.flatnonzero(scores >= LISTED).tolist())


def odd_duration(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds phones that are much longer or shorter than the duration model expects."""
    scores = (np.abs(evidence.duration_error) / norms.duration_spread[evidence.phones] - 1.8) * evidence.spoken
    for phone in _listed(scores):
        found_ms, usual_ms = 1000 * evidence.durations_s[phone], 1000 * evidence.expected_s[phone]
        reason = f"/{evidence.name(phone)}/ lasts {found_ms:.0f} ms; about {usual_ms:.0f} is usual"
        yield evidence.suspect(phone, Topic.LABELS, scores[phone], reason)


def poor_fit(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds phones that sound more like another phone, or that lie far from their own model."""
    assessment, phones, names = evidence.assessment, evidence.phones, evidence.utterance.speaker.phoneset.names
    # A few frames say little, so a short phone needs a worse fit.
    certainty = np.minimum(np.sqrt(evidence.durations_s / 0.06), 1.3)
    rivalled = ((norms.fit[phones] - assessment.fit) / norms.fit_spread[phones] * certainty - 1.5) * (
        assessment.fit < 0
    )
    strange = 2 * (assessment.distance / norms.distance[phones] * certainty - 1.9)
    scores = np.maximum(rivalled, strange) * evidence.spoken
    tokens, words = evidence.utterance.match.transcription.tokens, evidence.utterance.words
    for phone in _listed(scores):
        rival = names[assessment.heard[phone]]
        sounds = "fits the sound poorly" if rival == evidence.name(phone) else f"sounds more like /{rival}/"
        reason = f"/{evidence.name(phone)}/ {sounds}"
        if tokens[phone].word >= 0 and (word := words[tokens[phone].word]).guessed:
            reason += f", and the dictionary has no such reading of “{word.text}”"
        yield evidence.suspect(phone, Topic.LABELS, scores[phone], reason)


def far_boundary(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds boundaries that the aligner would move by more than 20 ms, for a clearly better fit."""
    utterance = evidence.utterance
    moves_s = ((evidence.assessment.boundaries - evidence.bounds) / utterance.rate)[:-1]
    gain = evidence.assessment.boundary_gain[:-1]
    scores = np.sqrt(gain / 12) * np.clip((np.abs(moves_s) - _LEAST_MOVE_S) / 0.03, 0, 1.2)
    for phone in _listed(scores):
        where = "later" if moves_s[phone] > 0 else "earlier"
        reason = (
            f"{evidence.name(phone - 1)}–{evidence.name(phone)} may belong {where}: the models put the boundary there"
        )
        is_placed = utterance.has_automatic_labels and evidence.bounds[phone] not in utterance.automatic.labels.bounds
        score = min(scores[phone], _MOST_IF_PLACED) if is_placed else scores[phone]
        # The suspect is the phone that holds sound which is not its own.
        yield evidence.suspect(phone - int(moves_s[phone] < 0), Topic.LABELS, score, reason)


def unvoiced_vowel(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds vowels that have few or no pitch marks, although the speaker usually voices them."""
    should = (evidence.utterance.speaker.phoneset.nuclei & norms.usually_voiced)[evidence.phones]
    scores = should * np.clip(1 - 3 * evidence.voiced_share, 0, 1) * np.minimum(evidence.durations_s / 0.025, 5)
    for phone in _listed(scores):
        yield evidence.suspect(phone, Topic.LABELS, scores[phone], f"the vowel /{evidence.name(phone)}/ is not voiced")


def loud_pause(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds pauses that hold sound as loud as speech."""
    loud_s = evidence.share(evidence.utterance.analysis.frames[:, ENERGY] > _LOUD_DB) * evidence.durations_s
    scores = np.minimum((loud_s - 0.02) / 0.02, 7) * ~evidence.spoken
    for phone in _listed(scores):
        reason = f"this pause holds {1000 * loud_s[phone]:.0f} ms of sound as loud as speech"
        yield evidence.suspect(phone, Topic.LABELS, scores[phone], reason)


def transcript_mismatch(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds labels that differ from the transcript's phones in a way that is rare for this speaker.

    If far more labels differ than is usual, the whole utterance is reported instead. A phone that a person chose
    is never held against the labels.
    """
    utterance, phones, dictionary = evidence.utterance, evidence.phones, evidence.dictionary
    if not utterance.words:
        return
    mismatch = utterance.match.mismatch
    if evidence.chosen_phones and utterance.script.text == utterance.record.text:
        mismatch = min(mismatch, replace(utterance, labels=utterance.automatic.labels).match.mismatch)
    excess = (mismatch - float(norms.mismatch)) * min(evidence.spoken.sum() / 12, 1)
    if excess > 0.15:
        yield evidence.whole(Topic.TEXT, min(25 * excess, 10), WRONG_TRANSCRIPT)
        return
    unlike = utterance.speaker.phoneset.distances[dictionary, phones] * (dictionary != SILENCE_NUMBER)
    scores = -np.log10(norms.substitution_share[dictionary, phones]) * np.minimum(unlike / 0.4, 1.3) * evidence.spoken
    scores[list(evidence.chosen_phones)] = 0
    for phone in _listed(scores):
        word = utterance.words[utterance.match.transcription.tokens[phone].word].text
        reason = f"“{word}” has /{utterance.match.expected[phone]}/ here, but the label is /{evidence.name(phone)}/"
        yield evidence.suspect(phone, Topic.TEXT, scores[phone], reason)


def wrong_text(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds an utterance whose phones fit the sound badly throughout.

    This catches labels that were aligned to the wrong transcript, which `transcript_mismatch` cannot see. The
    transcript is blamed only if the same phones in another order fit about as well.
    """
    phones, spoken = evidence.phones, evidence.spoken
    shortfall = ((norms.fit[phones] - evidence.assessment.fit) / norms.fit_spread[phones])[spoken]
    score = 4 * (np.mean(np.minimum(shortfall, 4)) - 0.4) * min(np.sqrt(len(shortfall) / 20), 1)
    if score < 2 * LISTED:
        return
    if _could_be_any_text(evidence):
        yield evidence.whole(Topic.TEXT, score + 2, "the recording does not sound like its transcript and labels")
    else:
        yield evidence.whole(Topic.RECORDING, min(score, 3), "its phones sound unlike those of the other recordings")


def _could_be_any_text(evidence: Evidence) -> bool:
    """Says whether the labelled phones fit no better than decoys do, although the recording is clear enough to tell."""
    frames, phones = evidence.utterance.analysis.frames, padded(evidence.phones)
    if floor_db(frames) > NOISY_DB:
        return False
    if len(frames) > LONGEST_FRAMES:
        return True
    decoys = scrambles(phones)
    scale = fairest(Scale.of(evidence.acoustics, frames, decoys), evidence.acoustics, frames, phones, decoys, None)
    return scale.misfit(phones) > most_misfit(phones)


def repaired_labels(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Reports the flaws that were noted when the automatic labels were made, except where a person corrected them."""
    utterance = evidence.utterance
    for flaw in utterance.automatic.flaws:
        is_whole = flaw.end - flaw.start >= utterance.sample_count
        if is_whole or utterance.labels.index_at((flaw.start + flaw.end) / 2) not in utterance.corrected_phones:
            yield Suspect(utterance.name, flaw.start, flaw.end, Topic.LABELS, 9.0, flaw.reason)
