"""The build's second half: utterances cut into units, and the speaker's models fitted."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Array, Ints
from workbench.engine.models import Models, fit_models
from workbench.engine.units import LabelledSpeech, Units, cut_units
from workbench.engine.voice import RECORDING, Inventory, gather
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted
from workbench.project.analysing import spread_sample
from workbench.project.utterance import Utterance
from workbench.project.utterances import Utterances

SPARE_ROWS = 20_000
_MOST_FITTED = 2500
_LARGEST_GAIN_DB = 30.0


def units_of(utterance: Utterance, recording: int) -> Units | None:
    """The one way from an utterance to its units, for a full build and for an edit alike."""
    if utterance.review.left_out or not utterance.has_speech:
        return None
    speech = LabelledSpeech(
        utterance.match.transcription,
        np.array(utterance.labels.bounds),
        utterance.marks,
        utterance.analysis.frames,
        utterance.review.excluded,
    )
    return cut_units(speech, recording, utterance.rate, utterance.speaker.phoneset)


def assemble(utterances: Utterances, progress: Progress) -> tuple[Inventory, Models]:
    """Models are fitted to the automatic labels, so that a correction changes its own units and no other sentence."""
    names, speaker = utterances.names(), utterances.speaker
    plain = replace(utterances, speaker=replace(speaker, lexicon={}))
    units: list[Units | None] = []
    marks: list[Ints] = []
    automatic: list[Units] = []
    for recording, name in enumerate(counted(names, "Cutting units", progress)):
        untouched = plain.untouched(name)
        current = utterances.current(name) if speaker.lexicon else untouched.corrected(utterances.history)
        units.append(units_of(current, recording))
        marks.append(current.marks)
        if part := units[-1] if current is untouched else units_of(untouched, recording):
            automatic.append(part)
    if not any(units):
        raise WorkbenchError("no recording has usable labels")
    progress("Fitting prosody models", 0, 1)
    fitted = Units.joined(spread_sample(automatic or [part for part in units if part], _MOST_FITTED))
    models = fit_models(fitted, speaker.rate, speaker.phoneset)
    return gather(_recordings(utterances), units, marks, SPARE_ROWS), models


def _recordings(utterances: Utterances) -> Array:
    entries = utterances.cache.entries([utterances.catalogue.records[name].digest for name in utterances.names()])
    recordings = np.zeros(len(entries), RECORDING)
    recordings["audio_start"], recordings["sample_count"] = entries["audio_start"], entries["audio_count"]
    recordings["frame_start"] = entries["frames_start"]
    gain_db = np.clip(np.median(entries["level_db"]) - entries["level_db"], -_LARGEST_GAIN_DB, _LARGEST_GAIN_DB)
    usual_polarity = 1 if entries["polarity"].sum() >= 0 else -1
    recordings["gain"] = 10 ** (gain_db / 20) * entries["polarity"] * usual_polarity
    return recordings
