"""The opinion score that the Distill-MOS model predicts for speech. It guards against buzz and mush.

Install the model with `pip install torch`, then `pip install --no-deps distillmos xls-r-sqa==0.1.0`.
"""

import sys
from functools import cache
from importlib.util import find_spec
from types import ModuleType

import numpy as np

from benchmarks.recognition import conditioned


def is_installed():
    return bool(find_spec("torch") and find_spec("distillmos"))


@cache
def _model():
    # The package imports torchaudio only to read files, which is not needed here.
    if not find_spec("torchaudio"):
        sys.modules["torchaudio"] = ModuleType("torchaudio")
    import distillmos

    return distillmos.ConvTransformerSQAModel().eval()


def predicted_scores(sounds):
    """Returns a score from 1 to 5 for each (samples, rate) pair."""
    import torch

    with torch.no_grad():
        return np.array([float(_model()(torch.from_numpy(conditioned(sound))[None])) for sound in sounds])
