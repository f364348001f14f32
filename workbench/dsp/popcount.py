"""The processor's bit count, which Numba does not offer by itself."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic


def _typed(typing_context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count = builder.ctpop(context.cast(builder, arguments[0], value, types.uint16))
        return context.cast(builder, count, types.uint16, types.float32)

    return types.float32(value), generate


popcount = cast(Callable[[Any], np.float32], intrinsic(_typed))
"""In a kernel: how many of the low 16 bits are set, as a float."""
