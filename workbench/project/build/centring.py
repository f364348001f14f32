"""Mends the cached analyses that were made before offsets were removed."""

import numpy as np

from workbench.dsp.condition.offset import has_offset
from workbench.errors import WorkbenchError
from workbench.formats.sound.audio_file import Sound
from workbench.progress import Progress, in_parallel
from workbench.project.recordings.analysis import Analysis, AnalysisSettings, analyse
from workbench.project.recordings.analysis_cache import AnalysisCache


def centre_cached(cache: AnalysisCache, settings: AnalysisSettings, progress: Progress) -> bool:
    """Analyses again each cached recording that has a DC offset, and says whether there was any.

    It starts from the cached samples, so the corpus need not be present, and no sample changes its position.
    """

    def work(digest: str) -> tuple[str, Analysis | None]:
        try:
            return digest, analyse(Sound(cache.get(digest).audio * np.float32(1 / 32768), settings.rate), settings)
        except WorkbenchError:
            return digest, None

    if digests := [digest for digest in cache if has_offset(cache.get(digest).audio, settings.rate, 32768)]:
        with cache.appending() as append:
            for digest, analysis in in_parallel(work, digests, "Removing DC offset", progress):
                if analysis:
                    append(digest, analysis)
    return bool(digests)
