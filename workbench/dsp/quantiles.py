"""The median and quantiles of a short row of finite numbers.

NumPy's own give the same results, but spend far longer on their options than on a few hundred values. The analysis of
each recording asks ten times.
"""

import numpy as np

from workbench.arrays import Array


def median(values: Array) -> np.floating:
    ordered = np.sort(values)
    middle: np.floating = (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
    return middle


def quantile(values: Array, share: float) -> np.floating:
    """Returns the value below which this share of the values lie, interpolated between its two neighbours."""
    ordered, place = np.sort(values), (len(values) - 1) * share
    below, above, part = ordered[int(place)], ordered[min(int(place) + 1, len(values) - 1)], place % 1
    between: np.floating = below + (above - below) * part if part < 0.5 else above - (above - below) * (1 - part)
    return between
