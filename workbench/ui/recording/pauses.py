"""Tells when a speaker has finished, so that a take can end without a key."""

import numpy as np

from workbench.arrays import Floats

PAUSE_S = 1.5
"""Longer than a slow speaker's breath at a comma."""
PATIENCE_S = 20.0
_FRAME_S = 0.02
_LEAST_SPEECH_S = 0.2
"""Longer than a key's click."""
_ABOVE_NOISE_DB, _BELOW_PEAK_DB = 15.0, 35.0


def has_finished(samples: Floats, rate: int) -> bool:
    """Says whether a take so far ends in a long pause after speech, or has gone on for long with no speech at all."""
    if len(samples) < PAUSE_S * rate:
        return False
    size = round(_FRAME_S * rate)
    levels_db = 10 * np.log10(samples[: len(samples) // size * size].reshape(-1, size).var(axis=1) + 1e-12)
    threshold_db = max(np.percentile(levels_db, 10) + _ABOVE_NOISE_DB, levels_db.max() - _BELOW_PEAK_DB)
    is_loud = levels_db > threshold_db
    span = round(_LEAST_SPEECH_S / _FRAME_S)
    if np.convolve(is_loud, np.ones(span), "valid").max() < span:
        return len(samples) > PATIENCE_S * rate
    return not is_loud[-round(PAUSE_S / _FRAME_S) :].any()
