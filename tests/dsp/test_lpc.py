import numpy as np
import pytest
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

from workbench.dsp.lpc import cepstra_of, lpc_cepstra, order_for, predictors


def resonance(count=4000):
    return lfilter([1], [1, -1.2, 0.7], np.random.default_rng(0).normal(size=count))


def test_predictors_solve_the_normal_equations():
    signal = resonance()
    correlation = np.correlate(signal, signal, "full")[len(signal) - 1 :]
    assert predictors(signal[None], 8)[0] == pytest.approx(solve_toeplitz(correlation[:8], correlation[1:9]), abs=1e-6)
    assert predictors(signal[None], 2)[0] == pytest.approx([1.2, -0.7], abs=0.03)


def test_cepstra_are_those_of_the_all_pole_spectrum():
    a = predictors(resonance()[None], 10)
    log_spectrum = -np.log(np.abs(np.fft.rfft(np.append(1, -a[0]), 4096)))
    assert cepstra_of(a)[0] == pytest.approx(2 * np.fft.irfft(log_spectrum)[1:11], abs=1e-6)


def test_cepstra_ignore_loudness_and_survive_silence_and_edges():
    loud, quiet = ((gain * resonance()).astype(np.int16) for gain in (2000, 500))
    centres = np.array([0, 2000, 4000])
    assert lpc_cepstra(loud, centres, 16000) == pytest.approx(lpc_cepstra(quiet, centres, 16000), abs=0.01)
    assert np.array_equal(lpc_cepstra(0 * loud, centres, 16000), np.zeros((3, order_for(16000))))
