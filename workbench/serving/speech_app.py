"""The application behind `workbench serve`: both protocols, and the page on which to try the voices."""

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from workbench.locations import resource
from workbench.serving import mary_routes, openai_routes
from workbench.serving.guard import Refusal, Rules, in_plain_text
from workbench.serving.speaking import Speaker
from workbench.serving.voices import Voices

LARGEST_REQUEST = 1 << 20
_PAGE = {
    "/": (("serving", "index.html"), "text/html"),
    "/try.js": (("serving", "try.js"), "text/javascript"),
    "/try.css": (("serving", "try.css"), "text/css"),
    "/icon.svg": (("icons", "workbench.svg"), "image/svg+xml"),
}
_POLICY = "default-src 'self'; media-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"


def speech_rules(token: str = "", names: tuple[str, ...] = ()) -> Rules:
    """Returns the guard's rules for `speech_app`. Other sites may link to the page, but not to speech."""
    return Rules(token, names, LARGEST_REQUEST, may_link_to=lambda path: path == "/", explain=_explain)


def speech_app(voices: Voices, speaker: Speaker) -> Starlette:
    page = [_file_route(path, resource(*parts).read_bytes(), kind) for path, (parts, kind) in _PAGE.items()]
    routes = [*openai_routes.routes(voices, speaker), *mary_routes.routes(voices, speaker), *page]
    return Starlette(routes=routes, exception_handlers={Refusal: _refuse, HTTPException: _refuse})


def _file_route(path: str, contents: bytes, media_type: str) -> Route:
    async def endpoint(request: Request) -> Response:
        return Response(contents, media_type=media_type, headers={"content-security-policy": _POLICY})

    return Route(path, endpoint)


def _explain(path: str, refusal: Refusal) -> Response:
    response = openai_routes.error_response(refusal) if path.startswith("/v1/") else in_plain_text(path, refusal)
    if refusal.status == 429:
        response.headers["retry-after"] = "1"
    return response


async def _refuse(request: Request, error: Exception) -> Response:
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    if isinstance(error, Refusal):
        return _explain(path, error)
    assert isinstance(error, HTTPException)
    hint = "Speech is at POST /v1/audio/speech and at /process."
    response = _explain(path, Refusal(error.status_code, f"There is no {request.method} {path[:80]}. {hint}"))
    response.headers.update(error.headers or {})
    return response
