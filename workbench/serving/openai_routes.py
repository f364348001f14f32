"""OpenAI's form of asking for speech: `/v1/audio/speech` and `/v1/models`."""

import json
import re
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from workbench.formats.sound.audio_encoder import AUDIO_FORMATS
from workbench.serving.guard import Refusal
from workbench.serving.speaking import Order, Speaker
from workbench.serving.voices import ServedVoice, Voices, preset_names

_STOCK_MODELS = re.compile(r"(tts-1.*|gpt-(?=.*tts).*)?", re.IGNORECASE)
_STOCK_VOICES = re.compile(
    r"(alloy|ash|ballad|cedar|coral|echo|fable|marin|nova|onyx|sage|shimmer|verse|default)?", re.IGNORECASE
)
_PCM_RATE = 24_000
_CODES = {
    401: "invalid_api_key",
    413: "request_too_large",
    429: "rate_limit_exceeded",
}


def error_response(refusal: Refusal) -> Response:
    """Returns a refusal in the shape from which OpenAI's clients make their exceptions."""
    is_missing = refusal.status == 404 and refusal.field
    error = {
        "message": str(refusal),
        "type": "server_error" if refusal.status >= 500 else "invalid_request_error",
        "param": refusal.field,
        "code": f"{refusal.field}_not_found" if is_missing else _CODES.get(refusal.status),
    }
    return Response(json.dumps({"error": error}), refusal.status, media_type="application/json")


def routes(voices: Voices, speaker: Speaker) -> list[Route]:
    async def speech(request: Request) -> Response:
        return speaker.respond(_order(voices, await request.body()))

    def models(request: Request) -> Response:
        return JSONResponse({"object": "list", "data": [_described(voice) for voice in voices.all]})

    def model(request: Request) -> Response:
        return JSONResponse(_described(_chosen(voices, "", request.path_params["name"])[0]))

    return [
        Route("/v1/audio/speech", speech, methods=["POST"]),
        Route("/v1/models", models),
        Route("/v1/models/{name}", model),
    ]


def _described(voice: ServedVoice) -> dict[str, Any]:
    loaded, _ = voice.current()
    language = loaded.voice.language
    usual = {"id": voice.name, "object": "model", "created": 0, "owned_by": "voice-workbench"}
    return usual | {
        "language": language.name,
        "locale": voice.locale,
        "sample_rate": loaded.voice.rate,
        "presets": preset_names(loaded),
        "example": language.greeting,
        "credit": loaded.credit.line,
    }


def _order(voices: Voices, body: bytes) -> Order:
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise Refusal(400, f"The request is not valid JSON: {error}.") from None
    if not isinstance(fields, dict):
        raise Refusal(400, "The request must be a JSON object.")
    if isinstance(fields.get("voice"), dict):
        fields["voice"] = fields["voice"].get("id")
    if not (text := _text(fields, "input")).strip():
        raise Refusal(400, "“input” must hold the text to speak.", "input")
    voice, preset = _chosen(voices, _text(fields, "voice"), _text(fields, "model"))
    audio_format = _one_of(fields, "response_format", ["mp3", *(name for name in AUDIO_FORMATS if name != "mp3")])
    ignored = ("The voice cannot follow instructions, so they were ignored.",) if _text(fields, "instructions") else ()
    return Order(
        voice,
        text,
        audio_format,
        preset=_text(fields, "preset") or preset,
        rate=_PCM_RATE if audio_format == "pcm" else None,
        speed=_number(fields, "speed", 0.25, 4),
        pitch=_number(fields, "pitch", 0.5, 2),
        as_events=_one_of(fields, "stream_format", ["audio", "sse"]) == "sse",
        notices=ignored,
    )


def _chosen(voices: Voices, voice: str, model: str) -> tuple[ServedVoice, str]:
    """Returns the voice that `voice` names, or else `model`, or else the first, since some clients have fixed names."""
    if found := voices.find(voice):
        return found
    if not _STOCK_VOICES.fullmatch(voice):
        raise voices.unknown(voice, "voice")
    if found := voices.find(model):
        return found
    if not _STOCK_MODELS.fullmatch(model):
        raise voices.unknown(model, "model")
    return voices.all[0], ""


def _text(fields: dict[str, Any], name: str) -> str:
    value = fields.get(name)
    if not isinstance(value, str | None):
        raise Refusal(400, f"“{name}” must be a string.", name)
    if value and re.search("[\ud800-\udfff]", value):
        raise Refusal(400, f"“{name}” is not valid Unicode: it holds half of a surrogate pair.", name)
    return value or ""


def _one_of(fields: dict[str, Any], name: str, choices: list[str]) -> str:
    """Returns a field's value. The first of the choices is the default."""
    value = _text(fields, name).lower() or choices[0]
    if value not in choices:
        raise Refusal(400, f"“{name}” must be one of {', '.join(choices)}.", name)
    return value


def _number(fields: dict[str, Any], name: str, least: float, most: float) -> float:
    """Returns a factor, which is 1 by default. Some clients send it as a string."""
    value = fields.get(name)
    try:
        number = 1.0 if value is None else float(str(value))
    except ValueError:
        number = float("nan")
    if not least <= number <= most:
        raise Refusal(400, f"“{name}” must be a number from {least} to {most}.", name)
    return number
