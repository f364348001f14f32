"""Analyses every recording, on all cores. This is the first half of a build."""

import hashlib
import random
import shutil
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from workbench.arrays import Floats
from workbench.dsp.pitch.tracking import PitchRange, find_pitch_range
from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.audio_file import Sound, probe_audio, read_audio
from workbench.progress import Progress, counted
from workbench.project.build.sampling import spread_sample
from workbench.project.recordings.analysis import Analysis, AnalysisSettings, analyse
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.recordings.stretches import sound_within
from workbench.project.store.catalogue import Catalogue, Origin, Record
from workbench.project.store.corpus_place import CorpusPlace
from workbench.workers import in_processes

_HIGHEST_RATE = 48000
_SURVEYED_S = 20
_STAGE = "Analysing recordings"

_Outcome = tuple[Record, Analysis | None]
"""An updated record, and its analysis if the cache does not hold that yet."""


def survey(catalogue: Catalogue, corpus: Path, progress: Progress) -> AnalysisSettings:
    """Chooses the project's sample rate and pitch range from a sample of the recordings, and stores and returns them.

    The rate is the highest that half of the audio reaches, up to 48 kHz. Both are chosen once, so that adding
    recordings does not make the cached analyses out of date.
    """
    records = list(catalogue.records.values())
    seconds: Counter[int] = Counter()
    # Evenly spaced files could all be the odd ones, such as every eighth.
    path_of = partial(catalogue.audio_path, corpus=corpus)
    for path, sharers in _by_file(random.Random(0).sample(records, min(len(records), 200)), path_of).items():
        with suppress(FileError):
            rate, duration_s = probe_audio(path)
            seconds[rate] += round(1000 * sum(r.stretch.duration_s if r.stretch else duration_s for r in sharers))
    if not seconds:
        probe_audio(path_of(records[0]))

    def excerpts() -> Iterator[tuple[Floats, int]]:
        files = list(_by_file(spread_sample(records, 50), path_of).items())
        for path, sharers in counted(files, "Finding the speaker's pitch range", progress):
            with suppress(WorkbenchError):
                sound = read_audio(path)
                longest = max(_SURVEYED_S, 200 // len(records)) * sound.rate
                for record in sharers:
                    yield sound_within(sound, record.stretch).samples[:longest], sound.rate

    limits = find_pitch_range(excerpts())
    median = max(rate for rate in seconds if 2 * sum(n for at, n in seconds.items() if at >= rate) >= seconds.total())
    rate, pitch_range = min(median, _HIGHEST_RATE), (round(limits.low_hz), round(limits.high_hz))
    catalogue.set_settings(rate=rate, pitch_range=pitch_range)
    return AnalysisSettings(rate, PitchRange(*pitch_range))


def unanalysed(catalogue: Catalogue, cache: AnalysisCache) -> list[Record]:
    """Returns the records that have no usable analysis in the cache, including those that failed before."""
    return [record for record in catalogue.records.values() if not (record.sample_count and record.digest in cache)]


def analyse_corpus(
    catalogue: Catalogue,
    place: CorpusPlace,
    cache: AnalysisCache,
    settings: AnalysisSettings,
    progress: Progress,
    late: Collection[str] | None = None,
) -> None:
    """Analyses the recordings that the cache lacks, and updates their records.

    A recording that cannot be used is set aside with the reason, and the others are still analysed. If `late` names
    some recordings, only those are analysed, and the cached voice stays valid.
    """
    records = []
    pending = [record for record in unanalysed(catalogue, cache) if late is None or record.name in late]
    # A corpus that is away is needed only for recordings that might be usable.
    if not (place.folder.is_dir() or any(not r.is_take and (r.sample_count or not r.problem) for r in pending)):
        pending = [record for record in pending if record.is_take]
    if pending:
        corpus = place.folder if all(record.is_take for record in pending) else place.existing()
        analyser = _Analyser(partial(catalogue.audio_path, corpus=corpus), cache, settings)
        with cache.appending(keeps_stamp=late is not None) as append:
            for record, analysis in analyser.outcomes(pending, progress):
                records.append(record)
                if analysis:
                    append(record.digest, analysis)
    catalogue.update(records)


def drop_other_analyses(cache: AnalysisCache) -> None:
    """Deletes the caches that were made with other settings."""
    for other in set(cache.folder.parent.glob("analysis-*")) - {cache.folder}:
        shutil.rmtree(other, ignore_errors=True)


@dataclass(frozen=True)
class _Analyser:
    path_of: Callable[[Record], Path]
    cache: AnalysisCache
    settings: AnalysisSettings

    def outcomes(self, records: Sequence[Record], progress: Progress) -> Iterator[_Outcome]:
        """Analyses the whole files, and then the stretches, for which one file at a time is held in memory."""

        def report(stage: str, done: int, total: int) -> None:
            progress(stage, finished + done, len(records))

        finished, whole = 0, [record for record in records if record.is_take or not record.stretch]
        yield from in_processes(self._whole_file, whole, _STAGE, report, or_threads=True)
        finished = len(whole)
        stretches = (record for record in records if record.stretch and not record.is_take)
        for path, sharers in _by_file(stretches, self.path_of).items():
            yield from self._stretches_of(path, sharers, report)
            finished += len(sharers)

    def _whole_file(self, record: Record) -> _Outcome:
        path = self.path_of(record)
        try:
            if record.is_take:
                return self._stretch(read_audio(path), record)
            return self._analysed(record, file_digest(path), partial(read_audio, path))
        except WorkbenchError as error:
            return _set_aside(record, error)

    def _stretches_of(self, path: Path, records: Sequence[Record], progress: Progress) -> Iterator[_Outcome]:
        progress(_STAGE, 0, len(records))
        try:
            sound = read_audio(path)
        except FileError as error:
            yield from [_set_aside(record, error) for record in records]
        else:
            yield from in_processes(partial(self._stretch, sound), records, _STAGE, progress, or_threads=True)

    def _stretch(self, whole: Sound, record: Record) -> _Outcome:
        """A stretch's digest is that of its own samples, so its corrections outlive a change elsewhere in the file."""
        try:
            sound = sound_within(whole, record.stretch)
            digest = hashlib.sha256(f"{sound.rate}:".encode() + sound.samples.tobytes()).hexdigest()[:32]
            return self._analysed(record, digest, lambda: sound)
        except WorkbenchError as error:
            return _set_aside(record, error)

    def _analysed(self, record: Record, digest: str, read: Callable[[], Sound]) -> _Outcome:
        analysis = None if digest in self.cache else analyse(read(), self.settings)
        count = len((analysis or self.cache.get(digest)).audio)
        if digest == record.digest and record.origin:
            return replace(record, sample_count=count, problem=""), analysis
        return replace(record, digest=digest, sample_count=count, problem="", origin=Origin.NONE), analysis


def _set_aside(record: Record, error: WorkbenchError) -> _Outcome:
    return replace(record, sample_count=0, problem=getattr(error, "cause", str(error))), None


def _by_file(records: Iterable[Record], path_of: Callable[[Record], Path]) -> dict[Path, list[Record]]:
    files = defaultdict(list)
    for record in records:
        files[path_of(record)].append(record)
    return files


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except OSError as error:
        raise FileError.from_os(path, error) from error
