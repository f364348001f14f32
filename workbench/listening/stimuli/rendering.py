"""Renders a design's stimuli, once, and freezes them in the project."""

import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.loudness import loudness_lufs
from workbench.engine.preset import parse_preset
from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.audio_file import Sound, probe_audio, read_audio
from workbench.listening.analysis.error_rate import as_written, error_rate
from workbench.listening.design.recorded import RecordedSentences
from workbench.listening.design.validation import check_design, with_anchors
from workbench.listening.model import Design, Kind, ListeningTest, Source, Stimulus, System
from workbench.listening.stimuli.conditioning import conditioned, low_passed, match_loudness
from workbench.listening.stimuli.folders import sentence_files
from workbench.listening.stimuli.speaking import costs_of, speak_without, sub_costs_of
from workbench.listening.store import ListeningStore
from workbench.listening.wording import instructions
from workbench.progress import Progress, counted, silent
from workbench.project.project import Project

LONGEST_STIMULUS_S, MOST_AUDIO_S = 40, 3600


@dataclass(frozen=True)
class MadeTest:
    test: ListeningTest
    notices: tuple[str, ...]
    """What its designer should know before anyone listens."""


def make_test(project: Project, design: Design, progress: Progress = silent) -> MadeTest:
    store = ListeningStore(project)
    check_design(design, project.language)
    store.check_new(design.name)
    sources = _Sources(project, design, progress)
    rate = sources.rate
    design = replace(with_anchors(design, rate), instructions=instructions(design), spoken=sources.spoken(design))
    stimuli, total_s = [], 0.0
    audio: dict[tuple[str, int], Floats] = {}
    for sentence, system in counted(list(product(range(len(design.sentences)), design.systems)), "Rendering", progress):
        if system.source is Source.ANCHOR:
            samples = low_passed(audio[design.reference, sentence], rate, float(system.detail))
            stimulus = Stimulus(system.name, sentence, 0)
        else:
            sound, stimulus = sources.sound(system, sentence)
            samples = conditioned(sound, rate)
        _check_audible(samples, rate, stimulus)
        audio[system.name, sentence] = samples
        stimuli.append(replace(stimulus, duration_s=len(samples) / rate))
        if (total_s := total_s + len(samples) / rate) > MOST_AUDIO_S:
            raise WorkbenchError(f"a test can hold at most {MOST_AUDIO_S // 60} minutes of sound")
    match_loudness(audio, rate)
    test = ListeningTest(uuid.uuid4().hex, design, tuple(stimuli), rate)
    store.add(test, audio)
    return MadeTest(test, tuple(dict.fromkeys([*_likenesses(design, audio), *sources.notices])))


class _Sources:
    """Where each system's sound comes from. Whatever is missing is found out before anything is rendered."""

    def __init__(self, project: Project, design: Design, progress: Progress) -> None:
        self._project, self._sentences = project, design.sentences
        self._recorded = RecordedSentences(project, progress)
        self._recordings = [self._recorded.recordings_of(text) for text in design.sentences]
        self._files = {
            system.name: sentence_files(Path(system.detail), self._recordings)
            for system in design.systems
            if system.source is Source.FOLDER
        }
        if any(system.source is Source.NATURAL for system in design.systems) and not all(self._recordings):
            number = self._recordings.index([])
            raise WorkbenchError(
                f"there is no natural recording of sentence {number + 1}, “{design.sentences[number]}”; "
                "draw the sentences from the corpus"
            )
        rates = {_checked_rate(path) for paths in self._files.values() for path in paths}
        if len(self._files) < len(design.systems):
            rates.add(self._recorded.voice.rate)
        self.rate = min(rates)
        """The lowest, so that no system is known by its bandwidth."""
        self.notices = [f"All stimuli were brought to the lowest sample rate, {self.rate} Hz."] * (len(rates) > 1)

    def spoken(self, design: Design) -> tuple[str, ...]:
        """Returns what a typing test also accepts, since a listener who hears "five dollars" cannot know of the "$"."""
        if design.kind is not Kind.TYPING or not self._project.language.reads_text:
            return ()
        spoken = {text: self._recorded.spoken(text).strip() for text in design.sentences}
        differs = any(words and error_rate(as_written(text), words) for text, words in spoken.items())
        return tuple(spoken.values()) if differs else ()

    def sound(self, system: System, sentence: int) -> tuple[Sound, Stimulus]:
        if system.source is Source.PRESET:
            return self._synthesised(system, sentence)
        if system.source is Source.FOLDER:
            sound = read_audio(self._files[system.name][sentence])
        else:
            utterance = self._project.utterance(self._recordings[sentence][0])
            sound = Sound(utterance.samples(), utterance.rate)
        return sound, Stimulus(system.name, sentence, sound.duration_s)

    def _synthesised(self, system: System, sentence: int) -> tuple[Sound, Stimulus]:
        text, voice = self._sentences[sentence], self._recorded.voice
        preset, own = parse_preset(system.detail, system.name), self._recorded.recordings_holding(text)
        place = f"{system.name}, sentence {sentence + 1}"
        try:
            spoken = speak_without(voice, text, own, preset, lambda notice: self.notices.append(f"{place}: {notice}"))
        except WorkbenchError as error:
            raise WorkbenchError(f"{place}: {error}") from error
        sound = Sound(np.concatenate([each.samples for each in spoken]), voice.rate)
        costs, sub_costs = costs_of(spoken), sub_costs_of(spoken, preset)
        return sound, Stimulus(system.name, sentence, sound.duration_s, own[0] if own else "", costs, sub_costs)


def _checked_rate(path: Path) -> int:
    rate, duration_s = probe_audio(path)
    if not 0.05 <= duration_s <= LONGEST_STIMULUS_S:
        raise FileError(path, f"lasts {duration_s:.2f} s; a stimulus lasts from 0.05 to {LONGEST_STIMULUS_S} s")
    return rate


def _check_audible(samples: Floats, rate: int, stimulus: Stimulus) -> None:
    place = f"sentence {stimulus.sentence + 1} of {stimulus.system}"
    if len(samples) > (LONGEST_STIMULUS_S + 1) * rate:
        raise WorkbenchError(f"{place} is longer than the limit of {LONGEST_STIMULUS_S} s")
    if not np.isfinite(loudness_lufs(samples, rate)):
        raise WorkbenchError(f"{place} is silent")


def _likenesses(design: Design, audio: Mapping[tuple[str, int], Floats]) -> Iterator[str]:
    count = len(design.sentences)
    for first, second in combinations([system.name for system in design.systems], 2):
        if same := sum(np.array_equal(audio[first, at], audio[second, at]) for at in range(count)):
            yield f"“{first}” and “{second}” are the very same sound in {same} of {count} sentences."
