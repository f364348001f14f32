"""Takes an utterance's sound out of the file that holds it."""

from workbench.errors import WorkbenchError
from workbench.formats.sound.audio_file import Sound
from workbench.speech.stretch import Stretch, clock_time

_MOST_OVERRUN_S = 0.5


def sound_within(sound: Sound, stretch: Stretch | None) -> Sound:
    """Returns a copy of a stretch of a sound, or the sound itself if there is no stretch.

    A stretch may end a little after the sound, as rounded times do. If more is missing, `WorkbenchError` is raised,
    because the utterance's text would then have words that its sound lacks.
    """
    if stretch is None:
        return sound
    if stretch.end_s > sound.duration_s + _MOST_OVERRUN_S:
        raise WorkbenchError(f"its times run past the end of the recording, which is at {clock_time(sound.duration_s)}")
    start, end = (max(round(time_s * sound.rate), 0) for time_s in (stretch.start_s, stretch.end_s))
    return Sound(sound.samples[start:end].copy(), sound.rate)
