"""The guard is called directly, so the rules for a public address are tested without listening on one."""

import asyncio
import base64
import socket

import pytest

pytest.importorskip("starlette")

from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Route

from tests.serving.client import fetch
from workbench.errors import WorkbenchError
from workbench.serving.address import is_loopback, url_of
from workbench.serving.guard import Guard, Rules
from workbench.serving.server import Server

TOKEN = "a-token-for-tests"
EVERYWHERE = "0.0.0.0"


async def echo(request):
    return PlainTextResponse(await request.body())


APP = Starlette(routes=[Route("/", echo), Route("/echo", echo, methods=["GET", "POST"])])


def status(rules=None, on="127.0.0.1", target="/echo", chunks=(), **headers):
    path, _, query = target.partition("?")
    headers = {"host": "localhost:1"} | headers
    scope = {"type": "http", "method": "POST" if chunks else "GET", "path": path, "query_string": query.encode()}
    scope["headers"] = [(name.replace("_", "-").encode(), value.encode()) for name, value in headers.items()]
    messages = iter([{"type": "http.request", "body": each, "more_body": bool(each)} for each in (*chunks, b"")])
    sent = []

    async def receive():
        return next(messages)

    async def send(message):
        sent.append(message)

    asyncio.run(Guard(APP, on, rules or Rules())(scope, receive, send))
    return sent[0]["status"]


@pytest.mark.parametrize(
    ("host", "on_loopback", "elsewhere"),
    [
        ("LOCALHOST:59125", 200, 200),
        ("127.0.0.1", 200, 200),
        ("[::1]:80", 200, 200),
        ("voice.example:443", 200, 200),
        ("192.0.2.7:59125", 421, 200),
        ("other.example", 421, 421),
        ("localhost.other.example", 421, 421),
        ("other.example@localhost", 421, 421),
        ("[", 421, 421),
        ("", 421, 421),
    ],
)
def test_only_known_names_are_answered(host, on_loopback, elsewhere):
    rules = Rules(names=("Voice.example",))
    assert (status(rules, host=host), status(rules, EVERYWHERE, host=host)) == (on_loopback, elsewhere)


def test_a_public_server_answers_to_the_computers_name_and_puts_it_in_links(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "Studio")
    assert [status(on=EVERYWHERE, host=name) for name in ("studio:1", "studio.local")] == [200, 200]
    assert (url_of(EVERYWHERE, 5), url_of("::1", 5)) == ("http://studio:5", "http://[::1]:5")
    assert not any(map(is_loopback, [EVERYWHERE, "::", "", "studio", "192.0.2.7"]))


def test_the_token_may_come_in_four_ways_and_must_be_right():
    def statuses(token):
        basic = base64.b64encode(f"anyone:{token}".encode()).decode()
        ways = [{"authorization": f"Bearer {token}"}, {"authorization": f"Basic {basic}"}]
        ways += [{"target": f"/echo?token={token}"}, {"target": f"/{token}/echo"}]
        return {status(Rules(TOKEN), EVERYWHERE, **way) for way in ways}

    assert statuses(TOKEN) == {200}
    assert statuses(TOKEN[:-1]) == statuses("") == statuses("é") == {401}
    with pytest.raises(WorkbenchError, match="12 to 200"):
        Rules("short")


def test_other_sites_may_link_to_the_page_and_do_nothing_else():
    rules = Rules(may_link_to=lambda path: path == "/")
    link = {"sec_fetch_site": "cross-site", "sec_fetch_dest": "document"}
    assert (status(rules, target="/", **link), status(rules, **link)) == (200, 403)
    assert status(rules, target="/", sec_fetch_site="same-site", sec_fetch_dest="audio") == 403
    assert status(rules, sec_fetch_site="same-origin") == status(rules, origin="http://localhost:1") == 200
    assert {status(rules, origin=each) for each in ("http://localhost:2", "https://other.example", "null")} == {403}


def test_a_large_body_is_refused_whether_or_not_it_is_announced():
    rules = Rules(largest_body=10)
    assert status(rules, chunks=[b"12345"] * 2) == 200
    assert status(rules, chunks=[b"12345"] * 3) == status(rules, chunks=[b"1"], content_length="11") == 413


def test_a_busy_port_is_explained_and_a_stopped_server_frees_it():
    with Server(APP) as first:
        assert fetch(first, "/echo", "hello").data == b"hello"
        with pytest.raises(WorkbenchError, match=f"port {first.port} of 127.0.0.1: another program is using it"):
            Server(APP, port=first.port)
    with Server(APP, port=first.port) as second:
        assert fetch(second, "/").getheader("x-content-type-options") == "nosniff"
