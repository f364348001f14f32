from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from workbench.speech.labels import Interval
from workbench.speech.segmentation import tile

TIMES = st.floats(-0.5, 2.5)


@given(st.lists(st.builds(Interval, TIMES, TIMES, st.sampled_from(["a", "b", "pau"])), max_size=12))
def test_any_intervals_tile_the_recording(intervals):
    labels, _ = tile(intervals, 16000, 32000)
    assert (labels.bounds[0], labels.bounds[-1]) == (0, 32000)
    assert all(start < end for start, end in pairwise(labels.bounds))
    assert len(labels.bounds) == len(labels.phones) + 1


def test_flawed_intervals_are_kept_and_flagged():
    intervals = [(0.1, 0.3, "a"), (0.5, 0.3, "b"), (0.5, 0.5, "c"), (0.5, 0.8, "d"), (0.7, 0.9, "e"), (1.2, 1.3, "f")]
    labels, flaws = tile([Interval(*interval) for interval in intervals], 1000, 1000)
    assert labels.phones == ("pau", "a", "b", "c", "d", "e", "pau")
    assert labels.bounds == (0, 100, 300, 500, 501, 750, 900, 1000)
    assert [flaw.reason.split()[-1] for flaw in flaws] == ["began", "length", "overlapped", "audio"]
