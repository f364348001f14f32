"""Runs a web application on a host and port, behind the guard, in the foreground or on a thread."""

import asyncio
import errno
import os
import signal
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Self

import uvicorn
from starlette.types import ASGIApp

from workbench.errors import WorkbenchError
from workbench.serving.address import LOOPBACK, url_of
from workbench.serving.guard import Guard, Rules

_MOST_CONNECTIONS = 512
_GRACE_S = 0.3
"""How long the requests that are under way get to finish when the server stops."""


class Server:
    """A server that takes its port when it is made, so that a busy port is reported at once. Port 0 is any free one.

    Call `run` to serve until Ctrl+C. To serve on a thread, call `start` and `stop`, or use it in a `with` statement.
    """

    def __init__(self, app: ASGIApp, host: str = LOOPBACK, port: int = 0, rules: Rules | None = None) -> None:
        self.rules = rules or Rules()
        self._socket = _listen(host, port)
        self.port: int = self._socket.getsockname()[1]
        self.url = url_of(host, self.port)
        """The server's address, without the token and without a slash at the end."""
        config = uvicorn.Config(
            Guard(app, host, self.rules),
            interface="asgi3",
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            limit_concurrency=_MOST_CONNECTIONS,
            timeout_keep_alive=75,
            timeout_graceful_shutdown=5,
        )
        self._uvicorn = _Uvicorn(config)
        self._thread = threading.Thread(target=self._serve, name="server", daemon=True)

    @property
    def link(self) -> str:
        """The address of the first page, with the token if there is one. It ends in a slash."""
        return f"{self.url}/{self.rules.token}/" if self.rules.token else f"{self.url}/"

    def start(self) -> None:
        """Begins to serve on a thread. Clients can connect at once."""
        self._thread.start()

    def stop(self) -> None:
        """Ends all requests and frees the port."""
        self._uvicorn.should_exit = True
        if self._thread.is_alive():
            self._thread.join()
        self._socket.close()

    def run(self, announce: Callable[[], None] = lambda: None) -> None:
        """Serves until Ctrl+C or SIGTERM, and then returns. `announce` is called as soon as both are handled."""
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt):
                self.start()
                announce()
                while self._thread.is_alive():
                    # On Windows, Ctrl+C cannot interrupt a wait that has no limit.
                    threading.Event().wait(0.5)
                raise WorkbenchError("the server stopped unexpectedly")
        finally:
            signal.signal(signal.SIGTERM, before)
            self.stop()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _serve(self) -> None:
        asyncio.run(self._uvicorn.serve([self._socket]))


class _Uvicorn(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Hangs up on the clients that remain, so that a long response ends just as if its client had left."""

        def hang_up() -> None:
            for connection in list(self.server_state.connections):
                connection.transport.abort()

        asyncio.get_running_loop().call_later(_GRACE_S, hang_up)
        await super().shutdown(sockets)


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise WorkbenchError(f"a port is a number from 0 to 65535, and {port} is not")
    try:
        named = LOOPBACK if host.lower() == "localhost" else host.strip("[]")
        family, kind, _, _, address = socket.getaddrinfo(named, port, type=socket.SOCK_STREAM)[0]
    except (OSError, UnicodeError) as error:
        raise WorkbenchError(f"cannot listen on “{host}”: it is not an address or a known name") from error
    # asyncio sends small writes without delay only on sockets that name their protocol.
    listener = socket.socket(family, kind, socket.IPPROTO_TCP)
    try:
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen(_MOST_CONNECTIONS)
    except OSError as error:
        listener.close()
        causes = {
            errno.EADDRINUSE: "another program is using it; stop that program, or choose another port",
            errno.EACCES: "the system does not allow it; choose another port, above 1023",
            errno.EADDRNOTAVAIL: "that is not an address of this computer",
        }
        cause = causes.get(error.errno or 0, str(error.strerror))
        raise WorkbenchError(f"cannot listen on port {port} of {host}: {cause}") from error
    return listener
