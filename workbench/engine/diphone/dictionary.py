"""Makes a diphone dictionary: the smallest kind of voice, with one compressed instance of each diphone."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.derived import DerivedData
from workbench.engine.diphone.selection import diphone_rows, one_instance
from workbench.engine.models.speaker import Models
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import LOG_F0
from workbench.engine.units.packed_audio import PackedAudio, pack_audio, unpack_audio
from workbench.engine.units.table import Units
from workbench.engine.voice import Voice, gather
from workbench.errors import WorkbenchError
from workbench.progress import Progress

_MARGIN_S = 0.01
_PAUSE_S = 0.04
"""How much of a pause is kept next to the speech. The renderer fills out the rest with silence."""
_STEPS_PER_SPREAD = 8


@dataclass(frozen=True, eq=False)
class Dictionary:
    voice: Voice
    """The dictionary as a voice. Its audio has been through compression, so it sounds as it will from a file."""
    packed: PackedAudio
    """The voice's audio as the file stores it."""
    source_rows: Ints
    """For each row of the voice's units, the row of the whole voice that it was copied from."""


def dictionary_of(voice: Voice, progress: Progress) -> Dictionary:
    """Returns a voice that holds one instance of each diphone, and nothing else of the corpus.

    Each entry is a recording of its own, with its source's name and sample positions, so that a report still says
    where a unit came from. Only the end of such a recording is stored: what lies before that is other entries' audio.
    """
    voice = one_instance(voice, -1, progress)
    excerpts = sorted((_excerpt(voice, *entry) for entry in _entries(voice)), key=lambda each: each[0].start[0])
    parts = [part for part, _ in excerpts]
    if not parts:
        raise WorkbenchError("the voice has no usable units")
    sources = [int(part.recording[0]) for part in parts]
    recordings, margin = voice.recordings[sources], round(_MARGIN_S * voice.rate)
    starts = np.maximum([part.start[0] - margin for part in parts], 0)
    ends = np.minimum([part.start[-1] + margin for part in parts], recordings["sample_count"])
    pieces = [
        voice.audio[at + start : at + end]
        for at, start, end in zip(recordings["audio_start"], starts, ends, strict=True)
    ]
    marks = [
        _between(voice.marks_of(source), start, end) for source, start, end in zip(sources, starts, ends, strict=True)
    ]

    origins = np.cumsum(ends - starts) - ends
    # Silence in front, which deflates to nothing, keeps every recording's sample 0 inside the audio.
    lead = max(-int(origins.min()), 0)
    packed = pack_audio([np.zeros(lead, np.int16), *pieces], progress)
    recordings["audio_start"], recordings["sample_count"], recordings["frame_start"] = origins + lead, ends, 0
    parts = [replace(part, recording=np.full(len(part), number, np.int32)) for number, part in enumerate(parts)]
    dictionary = replace(
        voice,
        names=tuple(voice.names[source] for source in sources),
        audio=unpack_audio(packed),
        frames=voice.frames[:0],
        models=_coarse_models(voice.models),
        derived=DerivedData(),
        # Pins and bans choose among instances, and a dictionary offers no choice.
        overrides={
            text: replace(overrides, pins=(), bans=())
            for text, overrides in voice.overrides.items()
            if overrides.pronunciations or overrides.shapes
        },
        kept=voice.kept.without_units(),
        **vars(gather(recordings, parts, marks)),
    )
    return Dictionary(dictionary, packed, np.concatenate([rows for _, rows in excerpts]))


def _entries(voice: Voice) -> list[tuple[int, int]]:
    """Returns the first row and the row count of each diphone, and of each usable half phone that is in no diphone."""
    diphones = diphone_rows(voice)
    usable = np.concatenate([voice.index.rows(voice.first_rows, half) for half in range(2)])
    lone = np.setdiff1d(usable, np.append(diphones, diphones + 1))
    return [(row, 2) for row in diphones.tolist()] + [(row, 1) for row in lone.tolist()]


def _excerpt(voice: Voice, row: int, length: int) -> tuple[Units, Ints]:
    """Returns the units of one dictionary entry, and the rows of the voice that they were copied from.

    An entry has six rows, like a recording of two phones with its two closing rows. Only the `length` rows from `row`
    on are usable; the others have no length.
    """
    units, pause = voice.units, round(_PAUSE_S * voice.rate)
    rows = row - row % 2 + np.array([0, 1, 2, 3, 3, 3])
    is_kept = (rows >= row) & (rows < row + length)
    start, end = units.start[row], units.start[row + length]
    if row % 2 and not is_spoken(units.context[row]):
        start = max(start, units.start[row + 1] - pause)
    last = row + length - 1
    if last % 2 == 0 and not is_spoken(units.context[last]):
        end = min(end, units.start[last] + pause)
    context = units.context[rows]
    context[:, Context.USABLE] = is_kept
    sound = np.where(is_kept[:, None], _coarse(units.sound[rows], voice.models.spread), np.float32(0))
    starts = np.clip(units.start[rows], start, end)
    return Units(units.recording[rows], starts, context, sound, units.edge[rows], units.slope[rows]), rows


def _between(marks: Ints, start: int, end: int) -> Ints:
    return marks[slice(*np.searchsorted(marks, (start, end)))]


def _coarse_models(models: Models) -> Models:
    """Returns the models with the spectrum model rounded, so that it compresses well.

    At full precision it would take about as much room as the audio. In a dictionary it only ranks the substitutes for a
    missing diphone, which needs little precision.
    """
    effects = _coarse(models.spectrum.effects, np.tile(models.spread[:LOG_F0], 4))
    return replace(models, spectrum=replace(models.spectrum, effects=effects))


def _coarse(values: Floats, spread: Floats) -> Floats:
    """Returns the values rounded to multiples of a power of two, which leaves zero bytes that compress well."""
    step = 2 ** np.floor(np.log2(spread / _STEPS_PER_SPREAD))
    return np.asarray(np.round(values / step).astype(np.int32) * step, np.float32)
