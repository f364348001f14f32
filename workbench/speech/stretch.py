"""A part of an audio file, given by its times."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, order=True)
class Stretch:
    """The part of a file from `start_s` to `end_s`, both in seconds from the start of the file."""

    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    def __str__(self) -> str:
        return f"{clock_time(self.start_s)} to {clock_time(self.end_s)}"

    def name_within(self, recording: str) -> str:
        """Returns a name for an utterance that is this stretch of a recording, such as "talk_0h01m23s450".

        It is made from the start time, so names sort in spoken order and stay the same when other stretches are added.
        """
        seconds, milliseconds = divmod(round(self.start_s * 1000), 1000)
        return f"{recording}_{seconds // 3600}h{seconds // 60 % 60:02}m{seconds % 60:02}s{milliseconds:03}"


def clock_time(time_s: float) -> str:
    """Returns a time as minutes and seconds, such as "1:23.4"."""
    minutes, tenths = divmod(round(max(time_s, 0) * 10), 600)
    return f"{minutes}:{tenths / 10:04.1f}"
