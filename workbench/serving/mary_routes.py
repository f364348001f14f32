"""MaryTTS's form of asking for speech: `/process`, `/voices`, `/locales` and `/version`."""

import re
from collections.abc import Callable, Iterable
from urllib.parse import parse_qsl

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from workbench import __version__
from workbench.formats.ssml_text import is_ssml
from workbench.serving.guard import Refusal
from workbench.serving.speaking import Order, Speaker
from workbench.serving.voices import ServedVoice, Voices

_STOCK_VOICES = re.compile(r"(.*-hsmm|(cmu|dfki|bits\d?|enst|upmc|istc)-[\w-]+|default)?", re.IGNORECASE)
_FORMATS = {"WAVE_FILE": "wav", "WAVE": "wav", "WAVE_STREAM": "wav", "MP3_FILE": "mp3", "MP3_STREAM": "mp3"}
_EFFECTS = {"Volume": ("amount", 0.0, 4.0), "Rate": ("durScale", 0.25, 4.0)}
"""The effects that are applied, each with its parameter and that parameter's range."""
_LOWEST_FEMALE_HZ = 165
_WHOLE_UP_TO = 2000
"""Most clients of MaryTTS keep the file before they play it, so its length matters more than a quick start."""


def routes(voices: Voices, speaker: Speaker) -> list[Route]:
    async def process(request: Request) -> Response:
        if request.headers.get("content-type", "").startswith("multipart/"):
            raise Refusal(415, "Send the fields URL-encoded, in the address or in the body.")
        fields = _fields(request.scope["query_string"]) | _fields(await request.body())
        return speaker.respond(_order(voices, fields))

    def listing(path: str, lines: Callable[[], Iterable[str]]) -> Route:
        async def endpoint(request: Request) -> Response:
            return PlainTextResponse("".join(f"{line}\n" for line in dict.fromkeys(lines())))

        return Route(path, endpoint)

    return [
        Route("/process", process, methods=["GET", "POST"]),
        listing("/voices", lambda: (f"{voice.name} {voice.locale} {_gender(voice)}" for voice in voices.all)),
        listing("/locales", lambda: (voice.locale for voice in voices.all)),
        listing("/version", lambda: [f"Voice Workbench {__version__}"]),
    ]


def _gender(voice: ServedVoice) -> str:
    """The list needs a gender and a voice stores none, so the speaker's median pitch stands in for it."""
    return "female" if voice.loaded.voice.models.f0_hz[1] >= _LOWEST_FEMALE_HZ else "male"


def _fields(encoded: bytes) -> dict[str, str]:
    try:
        return dict(parse_qsl(encoded.decode(), errors="strict", max_num_fields=200))
    except UnicodeError:
        raise Refusal(400, "The fields must be encoded in UTF-8.") from None
    except ValueError:
        raise Refusal(400, "The request has too many fields.") from None


def _order(voices: Voices, fields: dict[str, str]) -> Order:
    def one_of(name: str, choices: list[str]) -> str:
        if (value := fields.get(name, choices[0]).upper()) not in choices:
            raise Refusal(400, f"{name} must be {' or '.join(choices)}.", name)
        return value

    if not (text := fields.get("INPUT_TEXT", "")).strip():
        raise Refusal(400, "INPUT_TEXT must hold the text to speak.", "INPUT_TEXT")
    one_of("OUTPUT_TYPE", ["AUDIO"])
    if one_of("INPUT_TYPE", ["TEXT", "SSML"]) == "SSML" and not is_ssml(text):
        text = f"<speak>{text}</speak>"
    notices: list[str] = []
    voice, preset = _chosen(voices, fields.get("VOICE", ""), fields.get("LOCALE", ""), notices)
    effects = _effects(fields, notices)
    return Order(
        voice,
        text,
        _FORMATS[one_of("AUDIO", list(_FORMATS))],
        preset=preset,
        speed=1 / effects.get("Rate", 1),
        volume=effects.get("Volume", 1),
        whole_up_to=_WHOLE_UP_TO,
        notices=tuple(notices),
    )


def _chosen(voices: Voices, name: str, locale: str, notices: list[str]) -> tuple[ServedVoice, str]:
    """Returns the named voice. Without a name, or with one of MaryTTS's own, the locale chooses."""
    if found := voices.find(name):
        return found
    if not _STOCK_VOICES.fullmatch(name):
        raise voices.unknown(name, "VOICE")
    wanted = locale.replace("-", "_").lower()
    exact = [voice for voice in voices.all if voice.locale.lower() == wanted]
    near = [voice for voice in voices.all if voice.locale.partition("_")[0] == wanted.partition("_")[0]]
    if locale and not near:
        notices.append(f"No voice has the locale “{locale[:20]}”, so “{voices.all[0].name}” speaks.")
    return (exact or near or voices.all)[0], ""


def _effects(fields: dict[str, str], notices: list[str]) -> dict[str, float]:
    """Returns the amount of each selected effect that can be applied, and adds a notice for each of the others."""
    amounts = {}
    for field, value in fields.items():
        if not (selected := re.fullmatch(r"effect_(\w{1,40})_selected", field)) or value != "on":
            continue
        if (effect := selected[1]) not in _EFFECTS:
            notices.append(f"The effect {effect} is not available, so it was ignored.")
            continue
        parameter, least, most = _EFFECTS[effect]
        given = re.search(rf"{parameter}\s*[:=]\s*(\d*\.?\d+)", fields.get(f"effect_{effect}_parameters", ""))
        if not (given and least <= float(given[1]) <= most):
            raise Refusal(400, f"The effect {effect} needs “{parameter}:N;”, with N from {least} to {most}.")
        amounts[effect] = float(given[1])
    return amounts
