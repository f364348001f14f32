"""Every operation on lanes, in both implementations, against NumPy."""

import numpy as np
import pytest
from numba import njit

from workbench.dsp import lanes
from workbench.dsp.kernel import is_jit_disabled
from workbench.dsp.lanes import LANES, plain


@pytest.fixture(params=["chosen", "plain"])
def ops(request):
    return lanes.implementation if request.param == "chosen" else plain


@pytest.mark.skipif(is_jit_disabled(), reason="vector code needs the compiler")
def test_the_pinned_numba_gets_the_vector_code():
    assert lanes.implementation.__name__ == "workbench.dsp.lanes.vector"


def test_arithmetic_at_unaligned_places(ops):
    @njit
    def work(values, out):
        ops.prefetch(values, 1 << 40)
        a, b = ops.load(values, 3), ops.load(values, 21)
        ops.store(out, 0, a + b * ops.spread(np.float32(3)) - ops.spread_item(values, 22))
        ops.store(out, LANES, ops.root(ops.magnitude(a)))
        ops.store(out, 2 * LANES, ops.power(ops.magnitude(a), b))
        return ops.total(a), ops.lowest(a)

    for least_at in range(LANES):
        values, out = np.random.default_rng(least_at).normal(size=(2, 20)).astype("f4"), np.zeros((4, LANES), "f4")
        a, b = values.ravel()[3:19], values.ravel()[21:37]
        a[least_at] = -9
        assert work(values, out) == pytest.approx((a.sum(), -9), abs=1e-5)
        expected = [a + 3 * b - values[1, 2], np.sqrt(abs(a)), abs(a) ** b, np.zeros(LANES)]
        np.testing.assert_allclose(out, expected, rtol=1e-5, atol=1e-6)


def test_choosing_keeps_the_bits_of_integers_and_takes_nan_as_not_less(ops):
    @njit
    def choose(a, b, marks):
        ops.store(
            marks, 0, ops.if_less(ops.load(a, 0), ops.load(b, 0), ops.spread_bits(np.int32(-1)), ops.load(marks, 0))
        )

    a = np.tile(np.float32([0, 1, 2, np.nan, 0, np.inf, 0, -np.inf]), 2)
    b = np.tile(np.float32([1, 1, 1, 1, np.nan, np.inf, np.inf, 0]), 2)
    marks = np.arange(LANES, dtype=np.int32) + 0x7F800000  # As floats these are an infinity and signalling NaNs.
    expected = np.where(a < b, -1, marks)
    choose(a, b, marks)
    assert marks.tolist() == expected.tolist()


def test_weighted_popcount(ops):
    @njit
    def count(codes, index, place, weights, out):
        ops.store(out, 0, ops.weighted_popcount(codes, index, codes, place, codes.shape[1], weights, np.int16(5)))

    codes, out = np.random.default_rng(0).integers(0, 1 << 16, (2, 60), np.uint16), np.zeros(LANES, np.float32)
    for index, place in np.ndindex(44, 5):
        both, last = codes[:, index : index + LANES] ^ codes[:, [place]]
        first, second, third = np.bitwise_count([both & 255, both >> 8, last & 15]).astype(int)
        count(codes, index, place, tuple(np.int16([41, 11, 9, 700])), out)
        assert out.tolist() == np.where(first < 5, 41 * first + 11 * second + 9 * third, 700).tolist()
