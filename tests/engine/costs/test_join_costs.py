import numpy as np
import pytest

from workbench.engine.costs.join_costs import JOIN_COSTS
from workbench.engine.search.lattice import sample_joins
from workbench.engine.units.features import LOG_F0


def test_f0_slope_counts_semitones_in_20_ms_at_voiced_joins(voice):
    sites = sample_joins(voice, "halfphone", 200)
    joins, slope = np.arange(len(sites.starts)), voice.units.slope[:, LOG_F0]
    semitones = 12 * np.log2(np.exp(4 * (slope[sites.starts] - slope[sites.ends])))
    costs = JOIN_COSTS["f0_slope"].compute(sites).costs(joins, joins, joins)
    assert costs == pytest.approx(np.abs(semitones) * sites.voiced, abs=1e-4)
    assert costs.max() > 0.5
