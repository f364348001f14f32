"""Analyses every recording, on all cores. This is the first half of a build."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from workbench.arrays import Floats
from workbench.dsp.pitch.tracking import PitchRange, find_pitch_range
from workbench.errors import FileError, WorkbenchError
from workbench.formats.audio_file import probe_audio, read_audio
from workbench.progress import Progress, counted, in_parallel
from workbench.project.build.sampling import spread_sample
from workbench.project.recordings.analysis import Analysis, AnalysisSettings, analyse
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.store.catalogue import Catalogue, Origin, Record

_HIGHEST_RATE = 48000
_SURVEYED_S = 20


def survey(catalogue: Catalogue, corpus: Path, progress: Progress) -> AnalysisSettings:
    """Chooses the project's sample rate and pitch range from a sample of the recordings, and stores and returns them.

    The rate is the one that most of the audio has, up to 48 kHz. Both are chosen once, so that adding recordings does
    not make the cached analyses out of date.
    """
    paths = [corpus / record.audio for record in catalogue.records.values()]
    seconds: Counter[int] = Counter()
    for path in spread_sample(paths, 200):
        with suppress(FileError):
            rate, duration_s = probe_audio(path)
            seconds[rate] += round(duration_s * 1000)
    if not seconds:
        probe_audio(paths[0])

    def excerpts() -> Iterator[tuple[Floats, int]]:
        for path in counted(spread_sample(paths, 50), "Finding the speaker's pitch range", progress):
            with suppress(FileError):
                sound = read_audio(path)
                yield sound.samples[: max(_SURVEYED_S, 200 // len(paths)) * sound.rate], sound.rate

    limits = find_pitch_range(excerpts())
    rate, pitch_range = min(seconds.most_common(1)[0][0], _HIGHEST_RATE), (round(limits.low_hz), round(limits.high_hz))
    catalogue.set_settings(rate=rate, pitch_range=pitch_range)
    return AnalysisSettings(rate, PitchRange(*pitch_range))


def unanalysed(catalogue: Catalogue, cache: AnalysisCache) -> list[Record]:
    """Returns the records that have no usable analysis in the cache, including those that failed before."""
    return [record for record in catalogue.records.values() if not (record.sample_count and record.digest in cache)]


def analyse_corpus(
    catalogue: Catalogue, corpus: Path, cache: AnalysisCache, settings: AnalysisSettings, progress: Progress
) -> None:
    """Analyses the recordings that the cache lacks, and updates their records.

    A recording that cannot be used is set aside with the reason, and the others are still analysed.
    """

    def work(record: Record) -> tuple[Record, Analysis | None]:
        try:
            digest = _digest(corpus / record.audio)
            analysis = None if digest in cache else analyse(read_audio(corpus / record.audio), settings)
        except WorkbenchError as error:
            return replace(record, sample_count=0, problem=getattr(error, "cause", str(error))), None
        count = len((analysis or cache.get(digest)).audio)
        if digest == record.digest and record.origin:
            return replace(record, sample_count=count, problem=""), analysis
        return replace(record, digest=digest, sample_count=count, problem="", origin=Origin.NONE), analysis

    records = []
    if pending := unanalysed(catalogue, cache):
        with cache.appending() as append:
            for record, analysis in in_parallel(work, pending, "Analysing recordings", progress):
                records.append(record)
                if analysis:
                    append(record.digest, analysis)
    catalogue.update(records)


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except OSError as error:
        raise FileError.from_os(path, error) from error
