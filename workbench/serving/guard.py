"""Checks every request before an application sees it: its Host header, its origin, its token and its size."""

import asyncio
import base64
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from workbench.errors import WorkbenchError
from workbench.serving.address import as_address, is_loopback, name_in, own_names

_SENDING_LIMIT_S = 30
_SAFE_HEADERS = {
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "x-frame-options": "DENY",
    "cache-control": "no-store",
}


class Refusal(Exception):
    """A request that is not served, with its HTTP status and a sentence for whoever sent it."""

    def __init__(self, status: int, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.field = field
        """The field of the request that is at fault, if one is."""

    @staticmethod
    def of(error: WorkbenchError, status: int = 400, field: str | None = None) -> "Refusal":
        message = str(error).rstrip(".")
        return Refusal(status, f"{message[:1].upper()}{message[1:]}.", field)


def in_plain_text(path: str, refusal: Refusal) -> Response:
    return PlainTextResponse(f"{refusal}\n", refusal.status)


def new_token() -> str:
    return secrets.token_hex(16)


@dataclass(frozen=True)
class Rules:
    """What a server asks of a request."""

    token: str = ""
    """The secret that every request must carry. None is needed if this is empty."""
    names: tuple[str, ...] = ()
    """Further host names that requests may use, such as that of a proxy in front of the server."""
    largest_body: int = 1 << 18
    """The most bytes that a request's body may have."""
    may_link_to: Callable[[str], bool] = lambda path: True
    """Says whether a link on another site may lead to a path. Nothing else that another site asks for is served."""
    explain: Callable[[str, Refusal], Response] = in_plain_text
    """Makes the response to a refused request for a path."""

    def __post_init__(self) -> None:
        if self.token and not re.fullmatch(r"[A-Za-z0-9_-]{12,200}", self.token):
            raise WorkbenchError("a token must be 12 to 200 characters long, and hold only A-Z, a-z, 0-9, - and _")


class Guard:
    """An ASGI application that passes on only the requests that keep the rules of a server on `host`.

    The token may come as a bearer token, as the password of basic authentication, as `?token=`, or as the first part of
    the path. The last form suits pages, since their relative links then carry it too. The application may raise
    `Refusal` until it has begun its response.
    """

    def __init__(self, app: ASGIApp, host: str, rules: Rules) -> None:
        self._app, self._rules = app, rules
        self._is_private = is_loopback(host)
        self._given_names = {name_in(name) for name in rules.names} - {""}
        self._names = self._given_names | (set() if self._is_private else own_names() | {host.lower()})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _SAFE_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request, path = Request(scope, receive), scope["path"]
        first, slash, rest = path[1:].partition("/")
        if has_token := self._is_token(first):
            path, scope = slash + rest, {**scope, "root_path": f"/{first}"}
        try:
            self._check_host(request)
            self._check_site(request, path or "/")
            if not has_token:
                self._check_token(request)
            body = await self._read_body(request)
            await self._app(scope, _replaying(body, receive), send_safely)
        except Refusal as refusal:
            response = self._rules.explain(path, refusal)
            if refusal.status == 401:
                response.headers["www-authenticate"] = "Bearer"
            await response(scope, receive, send_safely)
        except ClientDisconnect:
            pass

    def _check_host(self, request: Request) -> None:
        """Refuses unknown names, since another site could point a name of its own at this computer (DNS rebinding)."""
        name = name_in(request.headers.get("host", ""))
        if not (is_loopback(name) or name in self._names or (as_address(name) and not self._is_private)):
            raise Refusal(421, f"This server does not answer to the name “{name[:80]}”. --allow-host adds a name.")

    def _check_site(self, request: Request, path: str) -> None:
        """Refuses what a browser sends on behalf of another site. Programs send neither header, and so pass."""
        headers = request.headers
        site, origin = headers.get("sec-fetch-site"), headers.get("origin")
        if site:
            is_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
            is_allowed = site in ("same-origin", "none") or (is_link and self._rules.may_link_to(path))
        else:
            is_own = origin is None or origin.partition("://")[2].lower() == headers["host"].lower()
            is_allowed = is_own or name_in(origin or "") in self._given_names
        if not is_allowed:
            raise Refusal(403, "This server does not answer requests from the pages of other sites.")

    def _check_token(self, request: Request) -> None:
        scheme, _, offered = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "basic":
            with suppress(ValueError):
                offered = base64.b64decode(offered).decode().partition(":")[2]
        offers = offered.strip(), request.query_params.get("token", "")
        if self._rules.token and not any(map(self._is_token, offers)):
            raise Refusal(401, "The token is missing or wrong. Use the whole link, or give the token as the API key.")

    def _is_token(self, offered: str) -> bool:
        token = self._rules.token
        return bool(token) and secrets.compare_digest(offered.encode(errors="replace"), token.encode())

    async def _read_body(self, request: Request) -> bytes:
        largest = self._rules.largest_body
        too_large = Refusal(413, f"A request may have at most {largest:,} bytes.")
        if int(request.headers.get("content-length", 0)) > largest:
            raise too_large
        body = bytearray()
        try:
            async with asyncio.timeout(_SENDING_LIMIT_S):
                async for chunk in request.stream():
                    body += chunk
                    if len(body) > largest:
                        raise too_large
        except TimeoutError:
            raise Refusal(408, f"The request took more than {_SENDING_LIMIT_S} seconds to arrive.") from None
        return bytes(body)


def _replaying(body: bytes, receive: Receive) -> Receive:
    """Returns a source of messages that gives the body which was already read, and then whatever follows it."""
    unread: list[Message] = [{"type": "http.request", "body": body, "more_body": False}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay
