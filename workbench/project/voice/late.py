"""What a recording needs in order to stand in a voice: its gain, and a verdict on its sound.

Both are judged against the recordings that the models were fitted on, so a late recording changes no other.
"""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Array
from workbench.engine.voice import RECORDING
from workbench.project.recordings.analysis_cache import usual_polarity
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Record

_LARGEST_GAIN_DB = 30.0


def recordings_table(entries: Array, fitted: Array) -> Array:
    """Returns a voice's table of recordings from their entries in the analysis cache.

    The gains bring each to the median level and the usual polarity of the `fitted` entries.
    """
    recordings = np.zeros(len(entries), RECORDING)
    recordings["audio_start"], recordings["sample_count"] = entries["audio_start"], entries["audio_count"]
    recordings["frame_start"] = entries["frames_start"]
    gain_db = np.clip(np.median(fitted["level_db"]) - entries["level_db"], -_LARGEST_GAIN_DB, _LARGEST_GAIN_DB)
    recordings["gain"] = 10 ** (gain_db / 20) * entries["polarity"] * usual_polarity(fitted)
    return recordings


def unready(utterances: Utterances) -> Sequence[str]:
    """Returns the late recordings that have yet to be analysed or labelled."""

    def is_unready(record: Record) -> bool:
        if record.sample_count and record.digest not in utterances.cache:
            return True
        return not (record.problem or (record.sample_count and record.origin))

    records = utterances.catalogue.records
    return [name for name in utterances.catalogue.late if name in records and is_unready(records[name])]
