"""The last stage of synthesis, which turns a path through the lattice into a waveform."""

import numpy as np

from workbench.engine.search.lattice import Lattice, Path
from workbench.engine.settings import SmoothingSettings
from workbench.engine.waveform.concatenate import concatenate
from workbench.engine.waveform.modify_prosody import modify_prosody, needs_psola
from workbench.engine.waveform.smoothing import smooth
from workbench.engine.waveform.synthesis import Synthesis
from workbench.engine.waveform.volume import HIGHEST_PEAK, amplified, phone_gains


def render(lattice: Lattice, path: Path | None = None, smoothing: SmoothingSettings | None = None) -> Synthesis:
    """Joins the units of `path`, or else of the lattice's best path, smooths them, and changes their prosody if asked.

    `smoothing` takes the place of the preset's. A sentence that would clip is turned down as a whole.
    """
    path, settings, smoothing = path or lattice.path, lattice.preset.render, smoothing or lattice.preset.smoothing
    waveform = concatenate(path, settings, smoothing.cut_slide_ms)
    waveform, changes = smooth(waveform, path, smoothing)
    if needs_psola(lattice.pool.targets, settings):
        waveform = modify_prosody(waveform, path, settings)
    samples = waveform.samples
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)))
    if peak > HIGHEST_PEAK:
        samples = samples * np.float32(HIGHEST_PEAK / peak)
    targets = lattice.pool.targets
    notices: tuple[str, ...] = ()
    if targets.plan.delivery and (targets.plan.delivery.gain != 1).any():
        rate = lattice.pool.voice.rate
        gains = phone_gains(targets, targets.plan.delivery.gain, waveform.bounds, len(samples), rate)
        samples, notices = amplified(samples, rate, gains)
    return Synthesis(lattice, path, samples, waveform.bounds, changes, waveform.find_marks, notices)
