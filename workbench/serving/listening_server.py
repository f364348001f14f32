"""Serves one listening test: the static page's files, a script that sends the answers, and the routes that it calls."""

import json
import re
import time
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, TypeVar

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from workbench.errors import FileError, WorkbenchError
from workbench.listening.model import ListeningTest
from workbench.listening.remote.hosting import Closed, HostedTest, Message, NotFound
from workbench.listening.remote.returns import MAX_FILE_BYTES
from workbench.locations import resource
from workbench.project.project import Project
from workbench.serving.address import as_address, name_in, url_of
from workbench.serving.guard import Refusal, Rules, in_plain_text
from workbench.serving.server import Server

Result = TypeVar("Result")

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_POLICY = "default-src 'self'; img-src data:; media-src 'self' blob:; connect-src 'self' blob:; base-uri 'none'"
_STATUSES = {NotFound: 422, Closed: 410}
"""The page takes 404 for a server that is away, since a proxy or another test on the same port may answer so."""
_WARNING_INTERVAL_S = 30


class ListeningServer(Server):
    """A server for one test, whose secret is the link's token.

    `addresses` are host names or URLs by which listeners reach it, such as a proxy's, and the link uses the first.
    `warn` is called on one of the server's threads when the project cannot be read or written.
    """

    def __init__(
        self,
        project: Project,
        test: ListeningTest,
        host: str,
        port: int,
        addresses: Sequence[str] = (),
        warn: Callable[[str], object] = lambda message: None,
    ) -> None:
        for address in addresses:
            _check_address(address)
        self.test, self._addresses = test, tuple(addresses)
        hosted = HostedTest(project, test)
        rules = Rules(hosted.secret, self._addresses, MAX_FILE_BYTES, explain=_explain)
        super().__init__(_Routes(hosted, warn).application(), host, port, rules)

    @property
    def link(self) -> str:
        """The link that all listeners open. A URL among the addresses is taken as it is, and a name gets the port."""
        if not self._addresses:
            return super().link
        address = self._addresses[0]
        base = address.rstrip("/") if "://" in address else url_of(address, self.port)
        return f"{base}/{self.rules.token}/"


class _Routes:
    def __init__(self, hosted: HostedTest, warn: Callable[[str], object]) -> None:
        self._hosted, self._warn, self._warned = hosted, warn, float("-inf")
        self._files = _page_files(hosted.page_data)

    def application(self) -> Starlette:
        hosted = self._hosted
        calls = {"/join": hosted.join, "/place": hosted.place, "/save": hosted.save}
        routes = [Route(path, self._endpoint(call), methods=["POST"]) for path, call in calls.items()]
        routes += [Route("/audio/{name}", self._sound), Route("/", self._file), Route("/{name}", self._file)]
        application = Starlette(routes=routes)
        # Starlette's redirect would name the server itself, and not the proxy that the listener came through.
        application.router.redirect_slashes = False
        application.router.default = _add_slash
        application.add_exception_handler(Refusal, _refuse)
        return application

    async def _file(self, request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in self._files:
            raise Refusal(404, "There is no such page.")
        return Response(self._files[name], 200, {"content-security-policy": _POLICY}, _TYPES[name.rpartition(".")[2]])

    async def _sound(self, request: Request) -> Response:
        data = await self._run(self._hosted.sound, request.path_params["name"])
        return _in_range(data, request.headers.get("range", ""))

    def _endpoint(self, call: Callable[[Any], Message]) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            try:
                sent = json.loads(await request.body())
            except (ValueError, RecursionError):
                raise Refusal(400, "The request is not JSON.") from None
            return JSONResponse(await self._run(call, sent))

        return endpoint

    async def _run(self, call: Callable[[Any], Result], argument: object) -> Result:
        try:
            return await run_in_threadpool(call, argument)
        except FileError as error:
            # Its message has the project's path, which is for the one who serves and not for the listener.
            if time.monotonic() - self._warned > _WARNING_INTERVAL_S:
                self._warned = time.monotonic()
                self._warn(f"{error}. The listeners' browsers keep their answers, and will send them again")
            raise Refusal(503, "The server cannot store answers just now.") from None
        except WorkbenchError as error:
            raise Refusal.of(error, _STATUSES.get(type(error), 400)) from None


def _page_files(data: Message) -> dict[str, str]:
    """Returns the text of each file by its name. No request ever leads to the disk."""
    sources = [path for folder in ("page", "served") for path in resource("listening", folder).iterdir()]
    files = {path.name: path.read_text("utf-8") for path in sources if path.suffix[1:] in _TYPES}
    added = '  <link rel="stylesheet" href="served.css">\n  <script defer src="served.js"></script>\n</head>'
    files["index.html"] = files["index.html"].replace("</head>", added)
    return files | {"test.js": f"const TEST = {json.dumps(data)};\n"}


def _in_range(data: bytes, wanted: str) -> Response:
    """Returns the sound, or the bytes of it that a Range header asks for. Safari plays nothing without that."""
    headers = {"accept-ranges": "bytes"}
    match = re.fullmatch(r"bytes=([0-9]{1,12})-([0-9]{0,12})", wanted)
    if match:
        first, last = int(match[1]), min(int(match[2] or len(data)), len(data) - 1)
        if first <= last:
            headers["content-range"] = f"bytes {first}-{last}/{len(data)}"
            return Response(data[first : last + 1], 206, headers, "audio/wav")
    return Response(data, 200, headers, "audio/wav")


async def _add_slash(scope: Any, receive: Any, send: Any) -> None:
    """Leads on from a link that lost its last slash, without which the page's own links would lack the secret."""
    if scope["path"] == scope.get("root_path"):
        response = Response(status_code=307, headers={"location": f"{scope['path'][1:]}/"})
    else:
        response = in_plain_text("", Refusal(404, "There is no such page."))
    await response(scope, receive, send)


def _refuse(request: Request, refusal: Exception) -> Response:
    assert isinstance(refusal, Refusal)
    return in_plain_text("", refusal)


def _explain(path: str, refusal: Refusal) -> Response:
    if refusal.status == 401:
        refusal = Refusal(404, "No listening test is open at this link. Check that you have the whole link.")
    return in_plain_text(path, refusal)


def _check_address(address: str) -> None:
    is_url = re.fullmatch(r"https?://[^\s?#]+", address) and name_in(address)
    if not (is_url or as_address(address) or re.fullmatch(r"[A-Za-z0-9._-]+", address)):
        raise WorkbenchError(f"“{address}” is neither a host's name nor an address like https://listen.example.org")
