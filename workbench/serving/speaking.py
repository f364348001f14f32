"""Answers a request for speech: makes the sound on worker threads, and sends it until it ends or the client leaves."""

import asyncio
import base64
import json
import logging
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Self
from urllib.parse import quote

from starlette.responses import Response
from starlette.types import Message, Receive, Scope, Send

from workbench.arrays import Floats
from workbench.engine.narration import Piece, pieces
from workbench.errors import Cancelled, FileError, WorkbenchError
from workbench.formats.sound.audio_encoder import AUDIO_FORMATS, encode_stream, encode_whole
from workbench.progress import core_count
from workbench.serving.guard import Refusal
from workbench.serving.memory import release_memory
from workbench.serving.voices import ServedVoice, preset_named

_log = logging.getLogger(__name__)
MOST_REQUESTS = 64
"""The most requests that may be speaking or waiting at once."""
LONGEST_TEXT = 100_000
_STATE_THEIR_LENGTH = ("wav", "flac")
_FIRST_SLICE_S, _SLICE_S = 0.4, 1.0
_STALLED_S = 600
"""How long a client may take nothing. One that plays as it reads can live on the system's buffers for minutes."""
_COLLECT_EVERY = 16
_LONGEST_HEADER = 3000
_PLAIN_IN_HEADERS = " ,.:;()'"


@dataclass(frozen=True)
class Order:
    """What a client asked for, in whichever protocol."""

    voice: ServedVoice
    text: str
    audio_format: str
    preset: str = ""
    rate: int | None = None
    speed: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    whole_up_to: int = 200
    """Up to this many characters, a WAV or FLAC file is finished before it is sent, so that it states its length."""
    as_events: bool = False
    """Whether the sound is wrapped in server-sent events, the last of which lists the notices."""
    notices: tuple[str, ...] = ()
    """What the request asked for and does not get."""


class Speaker:
    """The worker threads. Requests take turns on them, a sentence at a time, so a long text holds up no short one."""

    def __init__(self, most_requests: int = MOST_REQUESTS) -> None:
        self._most_requests = most_requests
        self._requests = self._finished = 0
        self.workers = ThreadPoolExecutor(min(max(core_count(), 2), 4), "speaker")

    def respond(self, order: Order) -> Response:
        if len(order.text) > LONGEST_TEXT:
            raise Refusal(400, f"The text has {len(order.text):,} characters; the limit is {LONGEST_TEXT:,}.", "input")
        return _SpeechResponse(self, _Job(order))

    @contextmanager
    def admitted(self) -> Iterator[None]:
        """Counts a request while it speaks or waits, or refuses it. Only the server's thread may call this."""
        if self._requests >= self._most_requests:
            raise Refusal(429, f"{self._most_requests} requests are already waiting. Try again in a moment.")
        self._requests += 1
        try:
            yield
        finally:
            self._requests -= 1
            self._finished += 1
            if self._finished % _COLLECT_EVERY == 0:
                release_memory()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.workers.shutdown(cancel_futures=True)


def warm_up(voice: ServedVoice) -> None:
    """Loads the front end, the kernels and an encoder, so that the first request is as quick as the others."""
    with suppress(WorkbenchError):
        spoken = voice.loaded.voice
        spoken.language.prepare()
        job = _Job(Order(voice, spoken.language.greeting or "1 a", "mp3", speed=1.1), is_logged=False)
        for _ in job.chunks:
            pass


class _Job:
    """The work for one request. Each step of `chunks` is short, and may run on any thread."""

    def __init__(self, order: Order, is_logged: bool = True) -> None:
        self.order, self._is_logged = order, is_logged
        self.is_wanted = True
        self.notices: dict[str, None] = {}
        is_short = len(order.text) <= order.whole_up_to
        self.is_whole = is_short and order.audio_format in _STATE_THEIR_LENGTH and not order.as_events
        self.chunks = self._chunks()

    def step(self) -> bytes | None:
        """Returns the next bytes to send, or None after the last."""
        self._check()
        return next(self.chunks, None)

    def _chunks(self) -> Generator[bytes, None, None]:
        order = self.order
        loaded, stale = order.voice.current()
        self._note(*order.notices, stale)
        voice, preset = loaded.voice, preset_named(loaded, order.preset)
        spoken = pieces(
            voice, order.text, preset, speed=order.speed, pitch=order.pitch, volume=order.volume, progress=self._check
        )
        sound = self._samples(spoken)
        if self.is_whole:
            yield encode_whole(sound, voice.rate, order.audio_format, order.rate)
            return
        slices = self._sliced(sound, voice.rate)
        chunks = encode_stream(slices, voice.rate, order.audio_format, order.rate)
        if not order.as_events:
            yield from chunks
            return
        for chunk in chunks:
            yield _event(type="speech.audio.delta", audio=base64.b64encode(chunk).decode())
        yield _event(type="speech.audio.done", notices=list(self.notices))

    def _samples(self, spoken: Iterator[Piece]) -> Iterator[Floats]:
        for piece in spoken:
            self._note(*piece.notices)
            self._check()
            yield piece.samples

    def _sliced(self, sound: Iterator[Floats], rate: int) -> Iterator[Floats]:
        """Cuts the sound short, so that neither its start nor a stop waits for a whole sentence to be encoded."""
        length = int(_FIRST_SLICE_S * rate)
        for samples in sound:
            while len(samples):
                self._check()
                yield samples[:length]
                samples, length = samples[length:], int(_SLICE_S * rate)

    def _note(self, *notices: str) -> None:
        for notice in notices:
            if notice and notice not in self.notices:
                self.notices[notice] = None
                if self._is_logged:
                    _log.warning("%s: %s", self.order.voice.name, _printable(notice))

    def _check(self, *_: object) -> None:
        if not self.is_wanted:
            raise Cancelled


class _SpeechResponse(Response):
    """Sends nothing until the first sound is ready, so that a text that cannot be spoken gets a proper error."""

    def __init__(self, speaker: Speaker, job: _Job) -> None:
        super().__init__()
        self._speaker, self._job = speaker, job

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        watcher = asyncio.create_task(self._watch(receive))
        try:
            with self._speaker.admitted(), suppress(Cancelled, TimeoutError):
                await self._send_all(send)
        finally:
            watcher.cancel()
            self._job.is_wanted = False
            with suppress(ValueError):  # A worker is still in it if the server is being stopped.
                self._job.chunks.close()

    async def _watch(self, receive: Receive) -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        self._job.is_wanted = False

    async def _send_all(self, send: Send) -> None:
        async def send_body(body: bytes, is_last: bool = False) -> None:
            async with asyncio.timeout(_STALLED_S):
                await send({"type": "http.response.body", "body": body, "more_body": not is_last})

        chunk = await self._next_chunk()
        await send(self._start(chunk or b""))
        if self._job.is_whole:
            await send_body(chunk or b"", is_last=True)
            return
        try:
            while chunk is not None:
                await send_body(chunk)
                chunk = await self._next_chunk()
        except Refusal as refusal:
            _log.error("%s: stopped in the middle of a text: %s", self._job.order.voice.name, _printable(str(refusal)))
            if not self._job.order.as_events:
                # The status has been sent. A response that is left unfinished is the only way to tell the client.
                return
            await send_body(_event(type="error", error={"message": str(refusal)}))
        await send_body(b"", is_last=True)

    async def _next_chunk(self) -> bytes | None:
        try:
            return await asyncio.wrap_future(self._speaker.workers.submit(self._job.step))
        except (FileError, OSError) as error:
            _log.error("%s", error)
            raise Refusal(500, "The voice's files cannot be read or written. The server's log says why.") from None
        except WorkbenchError as error:
            raise Refusal.of(error, field="input") from None

    def _start(self, first_chunk: bytes) -> Message:
        job, order = self._job, self._job.order
        headers = {
            "content-type": "text/event-stream" if order.as_events else AUDIO_FORMATS[order.audio_format].media_type,
            "x-voice": quote(order.voice.name),
        }
        if job.is_whole:
            headers["content-length"] = str(len(first_chunk))
        if notices := " ".join(job.notices):
            headers["x-notices"] = _for_header(notices)
        raw = [(name.encode(), value.encode()) for name, value in headers.items()]
        return {"type": "http.response.start", "status": 200, "headers": raw}


def _event(**fields: object) -> bytes:
    return f"data: {json.dumps(fields)}\n\n".encode()


def _for_header(text: str) -> str:
    """Returns a text in percent-encoded UTF-8. One that is too long for a header ends in an ellipsis."""
    while len(encoded := quote(text.strip(), _PLAIN_IN_HEADERS)) > _LONGEST_HEADER:
        text = text[: len(text) * 3 // 4] + "…"
    return encoded


def _printable(text: str) -> str:
    """Keeps a client's text from moving the cursor of the terminal that shows the log."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
