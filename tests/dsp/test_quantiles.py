import numpy as np
import pytest

from workbench.dsp.quantiles import median, quantile


@pytest.mark.parametrize("kind", [np.float32, np.float64, np.int64])
def test_they_equal_numpys_to_the_last_bit(kind):
    rng = np.random.default_rng(0)
    for count in range(1, 80):
        values = (1000 * rng.standard_normal(count)).astype(kind)
        assert median(values) == np.median(values)
        assert quantile(values, 0.75) == np.quantile(values, 0.75)
        wide = values.astype(np.float64)
        assert [quantile(wide, 0.03), quantile(wide, 0.12)] == np.percentile(wide, [3, 12]).tolist()
