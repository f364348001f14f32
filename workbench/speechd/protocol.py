"""The module's side of its conversation with the Speech Dispatcher server.

Commands come as lines on standard input, and numbered replies go to standard output. Replies in the 700s are events,
which carry the audio and the index marks of the message that is being spoken. The server plays the audio.

One thread answers commands and another synthesises, so a stop never waits for a sentence to be finished.
"""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from queue import SimpleQueue
from typing import BinaryIO, Protocol

import numpy as np

from workbench.speechd.message import IndexMark, Kind, Message, Sound

_log = logging.getLogger(__name__)
_BLOCK_S, _BEFORE_PAUSE_S = 0.04, 0.16
_USUAL_RATE = 16000
_SENTENCE_MARK = "__spd_"
"""How the names begin of the marks that the server puts after each sentence. It can resume only at one of these."""


class Speaks(Protocol):
    def voices(self) -> Iterable[tuple[str, str]]:
        """Returns the name and the language of each voice."""

    def warm_up(self) -> None:
        """Loads what the first message would otherwise wait for."""

    def speak(self, message: Message, check: Callable[[], None]) -> Iterator[Sound | IndexMark]:
        """Yields a message's sounds and marks in order. It calls `check` often, which raises once they are unwanted."""


class _Interrupted(BaseException):
    """Unwinds the synthesis of a message that was stopped. It is no failure, so nothing that handles those sees it."""


@dataclass
class _Turn:
    """One message, from when it is accepted until the server has been told how it ended."""

    message: Message
    is_wanted: bool = True
    has_ended: bool = False
    resume_at: str = f"{_SENTENCE_MARK}-1"
    """The last of the server's own marks that was passed. It takes a negative number for the start of the text."""
    rate: int = 0
    """The sample rate of the audio, once some has been sent."""

    def check(self) -> None:
        if not self.is_wanted:
            raise _Interrupted


class Module:
    def __init__(self, commands: BinaryIO, replies: BinaryIO, open_speaker: Callable[[], Speaks]) -> None:
        self._lines = (line.decode(errors="replace").removesuffix("\n") for line in commands)
        self._replies, self._open_speaker = replies, open_speaker
        self._writing = threading.RLock()
        self._settings: dict[str, str] = {}
        self._turn: _Turn | None = None
        self._waiting: SimpleQueue[_Turn | None] = SimpleQueue()

    def run(self) -> None:
        """Answers commands until the server quits or goes away."""
        if next(self._lines, "") != "INIT":
            return self._reply("399 ERR INIT MUST COME FIRST")
        try:
            speaker = self._open_speaker()
        except Exception as error:
            # Told this, the server goes on with its other modules.
            _log.exception("The voices cannot be loaded.")
            return self._reply(f"399-{_one_line(str(error))}", "399 ERR CANT INIT MODULE")
        threading.Thread(target=self._speak_in_turn, args=(speaker,), daemon=True).start()
        self._reply("299-Voice Workbench is ready.", "299 OK LOADED SUCCESSFULLY")
        try:
            for command in self._lines:
                if command == "QUIT":
                    return self._reply("210 OK QUIT")
                self._answer(command, speaker)
        finally:
            if self._turn:
                self._turn.is_wanted = False
            self._waiting.put(None)
        return None

    def _answer(self, command: str, speaker: Speaks) -> None:
        match command.split():
            case ["SPEAK" | "CHAR" | "KEY" | "SOUND_ICON" as kind]:
                self._accept(Kind(kind))
            case ["STOP"]:
                self._interrupt(is_pause=False)
            case ["PAUSE"]:
                self._interrupt(is_pause=True)
            case ["SET"]:
                self._settings |= self._read_settings()
                self._reply("203 OK SETTINGS RECEIVED")
            case ["AUDIO"]:
                is_server = self._read_settings().get("audio_output_method") == "server"
                self._reply("203 OK AUDIO INITIALIZED" if is_server else "300 ERR THE SERVER MUST PLAY THE AUDIO")
            case ["LOGLEVEL"]:
                self._read_settings()
                self._reply("203 OK LOGLEVEL SET")
            case ["LIST", "VOICES", *_]:
                voices = (f"200-{name}\t{language}\tnone" for name, language in speaker.voices())
                self._reply(*voices, "200 OK VOICE LIST SENT")
            case ["DEBUG", state, *_]:
                self._reply(f"200 OK DEBUGGING {state}")
            case _:
                self._reply("300 ERR UNKNOWN COMMAND")

    def _read_block(self) -> list[str]:
        """Returns the lines up to one that is a single dot. The server doubles a dot that begins any other."""
        return [line.removeprefix(".") for line in iter(lambda: next(self._lines, "."), ".")]

    def _read_settings(self) -> dict[str, str]:
        self._reply("207 OK RECEIVING SETTINGS")
        return dict(line.partition("=")[::2] for line in self._read_block())

    def _accept(self, kind: Kind) -> None:
        self._reply("202 OK RECEIVING MESSAGE")
        message = Message(kind, "\n".join(self._read_block()), dict(self._settings))
        self._interrupt(is_pause=False)
        self._turn = _Turn(message)
        self._reply("200 OK SPEAKING", "701 BEGIN")
        self._waiting.put(self._turn)

    def _interrupt(self, is_pause: bool) -> None:
        if turn := self._turn:
            turn.is_wanted = False
            with self._writing:
                self._end(turn, _pause_events(turn) if is_pause else b"703 STOP\n")

    def _end(self, turn: _Turn, event: bytes) -> None:
        """Sends the one event that ends a message. The server would take a second for the end of the next."""
        with self._writing:
            if not turn.has_ended:
                turn.has_ended = True
                self._write(event)

    def _speak_in_turn(self, speaker: Speaks) -> None:
        speaker.warm_up()
        while turn := self._waiting.get():
            try:
                self._speak(speaker, turn)
            except _Interrupted:
                continue
            except BrokenPipeError:
                return
            except Exception:
                _log.exception("A message could not be spoken.")
            if turn.is_wanted:
                self._end(turn, b"702 END\n")

    def _speak(self, speaker: Speaks, turn: _Turn) -> None:
        turn.check()
        for part in speaker.speak(turn.message, turn.check):
            for event in _audio_events(part) if isinstance(part, Sound) else [_mark_event(part.name)]:
                turn.check()
                with self._writing:
                    turn.check()
                    self._write(event)
                    if isinstance(part, Sound):
                        turn.rate = part.rate
                    elif part.name.startswith(_SENTENCE_MARK):
                        turn.resume_at = part.name

    def _reply(self, *lines: str) -> None:
        self._write("".join(f"{line}\n" for line in lines).encode(errors="replace"))

    def _write(self, data: bytes) -> None:
        with self._writing:
            self._replies.write(data)
            self._replies.flush()


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())


def _mark_event(name: str) -> bytes:
    return f"700-{_one_line(name)}\n700 INDEX MARK\n".encode(errors="replace")


def _pause_events(turn: _Turn) -> bytes:
    """Returns the events that pause a message, so that it resumes at the start of the present sentence.

    The server pauses only on playing one of its own marks, so the last of those is repeated. It hangs if its player
    gets there before it has noted the pause, so some silence goes first.
    """
    rate = turn.rate or _USUAL_RATE
    silence = Sound(np.zeros(round(_BEFORE_PAUSE_S * rate)), rate)
    return b"".join([*_audio_events(silence), _mark_event(turn.resume_at), b"704 PAUSE\n"])


def _audio_events(sound: Sound) -> Iterator[bytes]:
    """Yields a sound in short blocks, since the server plays none of a block until it has read all of it."""
    pcm = np.round(np.clip(sound.samples, -1, 1) * 32767).astype("<i2")
    size = round(_BLOCK_S * sound.rate)
    for start in range(0, len(pcm), size):
        block = pcm[start : start + size]
        form = {"bits": 16, "num_channels": 1, "sample_rate": sound.rate, "num_samples": len(block), "big_endian": 0}
        header = "".join(f"705-{name}={value}\n" for name, value in form.items()).encode()
        # The samples are one line, so a newline is escaped: it becomes "}" and itself with bit 5 inverted.
        escaped = block.tobytes().replace(b"}", b"}]").replace(b"\n", b"}*")
        yield header + b"705-AUDIO\0" + escaped + b"\n705 AUDIO\n"
