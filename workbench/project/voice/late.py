"""Late recordings, which joined a voice after its models were fitted: their gains, and when there are too many."""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Array
from workbench.engine.voice import RECORDING
from workbench.project.recordings.analysis_cache import usual_polarity
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Catalogue, Record
from workbench.speech.phoneset import PhoneSet
from workbench.text.languages.base import Language

_LARGEST_GAIN_DB = 30.0
_REFIT_SHARE = 0.25


def recordings_table(entries: Array, fitted: Array) -> Array:
    """Returns a voice's table of recordings from their entries in the analysis cache.

    The gains bring each to the median level and the usual polarity of the `fitted` entries, so a late recording
    changes no other's.
    """
    recordings = np.zeros(len(entries), RECORDING)
    recordings["audio_start"], recordings["sample_count"] = entries["audio_start"], entries["audio_count"]
    recordings["frame_start"] = entries["frames_start"]
    gain_db = np.clip(np.median(fitted["level_db"]) - entries["level_db"], -_LARGEST_GAIN_DB, _LARGEST_GAIN_DB)
    recordings["gain"] = 10 ** (gain_db / 20) * entries["polarity"] * usual_polarity(fitted)
    return recordings


def has_outgrown_models(catalogue: Catalogue, language: Language, phoneset: PhoneSet) -> bool:
    """Says whether the late recordings number a quarter of the others, or need a phone that the models lack."""
    records, late = catalogue.records, catalogue.late
    texts = [records[name].text for name in late if name in records]
    if not texts:
        return False
    has_grown = len(late) >= _REFIT_SHARE * len(records.keys() - late.keys())
    return has_grown or language.with_new_phones(phoneset, texts) != phoneset


def unready(utterances: Utterances) -> Sequence[str]:
    """Returns the late recordings that have yet to be analysed or labelled."""

    def is_unready(record: Record) -> bool:
        if record.sample_count and record.digest not in utterances.cache:
            return True
        return not (record.problem or (record.sample_count and record.origin))

    records = utterances.catalogue.records
    return [name for name in utterances.catalogue.late if name in records and is_unready(records[name])]
