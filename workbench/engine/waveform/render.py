"""The last stage of synthesis, which turns a path through the lattice into a waveform."""

import numpy as np

from workbench.engine.search.lattice import Lattice, Path
from workbench.engine.waveform.concatenate import concatenate
from workbench.engine.waveform.modify_prosody import modify_prosody, needs_psola
from workbench.engine.waveform.synthesis import Synthesis

_HIGHEST_PEAK = 0.99


def render(lattice: Lattice, path: Path | None = None) -> Synthesis:
    """Joins the units of `path`, or else of the lattice's best path, and changes their prosody where that is asked.

    A sentence that would clip is turned down as a whole.
    """
    path, settings = path or lattice.path, lattice.preset.render
    spliced = concatenate(path, settings)
    samples, bounds, marks = spliced.samples, spliced.bounds, None
    if needs_psola(lattice.pool.targets, settings):
        modified = modify_prosody(spliced, path, settings)
        samples, bounds, marks = modified.samples, modified.bounds, modified.marks
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)))
    if peak > _HIGHEST_PEAK:
        samples = samples * np.float32(_HIGHEST_PEAK / peak)
    return Synthesis(lattice, path, samples, bounds, spliced, marks)
