from dataclasses import replace

import numpy as np
import pytest

from benchmarks.diphone import from_ima_adpcm, ima_adpcm, snr_db
from tests.material import demo_speech
from workbench.dsp.quantising.codec import FRACTION_BITS, encode, lbg
from workbench.engine.units.packed_audio import pack_audio, unpack_audio


def tone(count):
    return (9000 * np.sin(np.arange(count) / 5) + np.random.default_rng(0).normal(0, 200, count)).astype(np.int16)


def slow_closed_loop(samples, unit):
    (a1, a2), decoded, codes = unit.predictor.tolist(), [0, 0], []
    for sample in samples.tolist():
        predicted = int(np.floor((a1 * decoded[-1] + a2 * decoded[-2]) / 2**FRACTION_BITS + 0.5))
        options = predicted + unit.codebook.astype(int)
        codes.append(int(np.argmin(np.abs(options - sample))))
        decoded.append(int(np.clip(options[codes[-1]], -32768, 32767)))
    return codes, decoded[2:]


def test_kernels_match_the_obvious_closed_loop():
    square = np.repeat(np.tile(np.array([32767, -32768], np.int16), 5), 21)
    units = [tone(301), tone(0), square, tone(1), np.zeros(7, np.int16), tone(2)]
    expected = [slow_closed_loop(samples, encode(samples)) for samples in units]
    assert [encode(samples).codes.tolist() for samples in units] == [codes for codes, _ in expected]
    assert unpack_audio(pack_audio(units)).tolist() == [sample for _, decoded in expected for sample in decoded]


def test_lbg_finds_the_optimal_quantiser_of_a_gaussian():
    values = np.random.default_rng(0).normal(size=200_000)
    assert lbg(values, 4) == pytest.approx([-1.510, -0.453, 0.453, 1.510], abs=0.03)


def test_speech_is_coded_in_four_bits_at_least_as_well_as_by_ima_adpcm():
    speech = (demo_speech()[:48000] * 32768).astype(np.int16)
    packed = pack_audio(np.split(speech, 30))
    assert packed.nibbles.nbytes == len(speech) // 2
    assert snr_db(speech, unpack_audio(packed)) >= snr_db(speech, from_ima_adpcm(ima_adpcm(speech, 16000)))


@pytest.mark.parametrize(
    "damage",
    [
        {"lengths": np.array([2**31 - 1, 2**31 - 1], np.int32)},
        {"lengths": np.array([300, -100], np.int32)},
        {"lengths": np.array([100.0, 100.0])},
        {"lengths": np.array(200, np.int32)},
        {"nibbles": np.zeros(99, np.uint8)},
        {"nibbles": np.zeros((100, 0), np.uint8)},
        {"predictors": np.zeros((1, 2), np.int16)},
        {"codebooks": np.zeros((2, 8), np.int16)},
    ],
)
def test_arrays_that_do_not_fit_are_refused(damage):
    with pytest.raises(ValueError, match="coded"):
        unpack_audio(replace(pack_audio([tone(100), tone(100)]), **damage))
