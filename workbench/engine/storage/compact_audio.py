"""The audio of a small voice: only some stretches of the recordings, rounded coarsely and then stored as FLAC.

The samples are divided by a step that follows the loudness, so that the rounding noise is low where the speech is
quiet. The rounding is the only loss. Every sample thus keeps its place, and stays in line with the pitch marks.
"""

import io
import mmap
from collections.abc import Mapping

import numpy as np

from workbench.arrays import Array, Floats, Ints
from workbench.errors import WorkbenchError
from workbench.progress import Progress, in_parallel, silent

SPANS = "compact.spans"
"""The name of the array that holds the start and the end of each stored stretch."""
_LENGTH, _FLAC, _STEPS = "compact.length", "compact.flac.{}", "compact.steps.{}"
_BLOCK = 512
"""The number of samples from one stored step to the next, and in a FLAC frame."""
_CHUNK = 1024 * _BLOCK
"""The number of samples in each FLAC stream. There are many streams so that all cores can decode them."""
_STEP_SIZES = (1 + np.arange(8, dtype=np.float32) / 8) * (1 << np.arange(13)).astype(np.float32)[:, None]
_QUIETEST = 0.05
"""Sound below this share of the usual level is not rounded any more finely."""
_NOMINAL_RATE = 16000
_LONGEST = 2**35
_DAMAGED = "its compressed audio does not fit together"


def compress_audio(audio: Ints, spans: Ints, coarseness: float, progress: Progress = silent) -> dict[str, Array]:
    """Returns the arrays that store the (start, end) `spans` of 16-bit audio, which are in order and do not overlap.

    `coarseness` is the rounding step as a share of the usual difference between two samples. With 0 nothing is lost.
    """
    samples = np.concatenate([audio[start:end] for start, end in spans.tolist()])
    chunks = [samples[start : start + _CHUNK] for start in range(0, len(samples), _CHUNK)]
    levels = [_levels(chunk) for chunk in chunks]
    usual = float(np.sqrt(np.mean(np.concatenate(levels) ** 2)))

    def compress(number: int) -> tuple[Ints, Ints]:
        wanted = coarseness * np.sqrt(usual * np.maximum(levels[number], _QUIETEST * usual))
        steps = np.searchsorted(_STEP_SIZES.ravel()[:-1], wanted).astype(np.uint8)
        chunk = chunks[number]
        return _to_flac(np.rint(chunk / _step_curve(steps)[: len(chunk)]).astype(np.int16)), steps

    arrays: dict[str, Array] = {SPANS: spans, _LENGTH: np.array([len(audio)], np.int64)}
    for number, (flac, steps) in enumerate(in_parallel(compress, range(len(chunks)), "Compressing", progress)):
        arrays |= {_FLAC.format(number): flac, _STEPS.format(number): steps}
    return arrays


def expand_audio(arrays: Mapping[str, Array]) -> Ints:
    """Returns the audio with each stored stretch in its old place, and silence between them."""
    spans, length = arrays[SPANS], int(arrays[_LENGTH][0])
    bounds = np.concatenate([[0], spans.ravel(), [length]])
    if spans.dtype != np.int64 or spans.shape[1:] != (2,) or not 0 < length < _LONGEST or (np.diff(bounds) < 0).any():
        raise WorkbenchError(_DAMAGED)
    offsets = np.append(0, np.cumsum(spans[:, 1] - spans[:, 0]))
    if not offsets[-1] or _FLAC.format(-(-offsets[-1] // _CHUNK)) in arrays:
        raise WorkbenchError(_DAMAGED)
    try:
        # The silence takes no memory, since the system provides a page of this only when it is written to.
        audio = np.frombuffer(mmap.mmap(-1, 2 * length, access=mmap.ACCESS_COPY), np.int16)
    except OSError as error:
        raise WorkbenchError("its audio is too long for this computer's memory") from error

    def expand(first: int) -> None:
        number, stop = first // _CHUNK, min(first + _CHUNK, int(offsets[-1]))
        curve = _step_curve(arrays[_STEPS.format(number)])[: stop - first]
        curve *= _from_flac(arrays[_FLAC.format(number)], stop - first)
        samples = np.rint(curve, out=curve).clip(-32768, 32767, out=curve).astype(np.int16)
        for span in range(np.searchsorted(offsets, first, "right") - 1, np.searchsorted(offsets, stop)):
            low, high = max(offsets[span], first), min(offsets[span + 1], stop)
            shift = spans[span, 0] - offsets[span]
            audio[low + shift : high + shift] = samples[low - first : high - first]

    list(in_parallel(expand, range(0, offsets[-1], _CHUNK), "", silent))
    return audio


def _levels(samples: Ints) -> Floats:
    """Returns the level at each end of every block, which is that of the quieter block beside it.

    It is measured on the differences between samples, because it is the treble that hides white noise.
    """
    changes = np.diff(np.pad(samples.astype(np.float32), (1, -len(samples) % _BLOCK), "edge")).reshape(-1, _BLOCK)
    levels = np.pad(np.sqrt(np.mean(changes**2, axis=1)), 1, "edge")
    return np.asarray(np.minimum(levels[:-1], levels[1:]))


def _step_curve(steps: Ints) -> Floats:
    """Returns the step of each sample. It glides, since a jump would spoil FLAC's prediction."""
    sizes = _STEP_SIZES.ravel()[steps]
    curve = np.diff(sizes)[:, None] * (np.arange(_BLOCK, dtype=np.float32) / _BLOCK)
    curve += sizes[:-1, None]
    return np.asarray(curve.ravel())


def _to_flac(samples: Ints) -> Ints:
    """Encodes with FFmpeg, which unlike libsndfile can make frames short enough to follow speech."""
    import av

    file = io.BytesIO()
    with av.open(
        file, "w", "flac", container_options={"fflags": "+bitexact", "metadata_header_padding": "0"}
    ) as container:
        options = {"frame_size": str(_BLOCK), "max_prediction_order": "12"}
        stream = container.add_stream("flac", _NOMINAL_RATE, options, layout="mono", format="s16")
        assert isinstance(stream, av.AudioStream)
        frame = av.AudioFrame.from_ndarray(samples.astype(np.int16)[None], "s16", "mono")
        frame.sample_rate, frame.pts = _NOMINAL_RATE, 0
        container.mux(stream.encode(frame) + stream.encode(None))
    return np.frombuffer(file.getvalue(), np.uint8)


def _from_flac(data: Array, count: int) -> Ints:
    import soundfile

    if data[:4].tobytes() != b"fLaC":
        raise WorkbenchError(_DAMAGED)
    try:
        with soundfile.SoundFile(io.BytesIO(data.tobytes())) as file:
            samples = file.read(count, "int16") if (file.frames, file.channels) == (count, 1) else ()
    except soundfile.SoundFileError as error:
        raise WorkbenchError(_DAMAGED) from error
    if len(samples) != count:
        raise WorkbenchError(_DAMAGED)
    return np.asarray(samples)
