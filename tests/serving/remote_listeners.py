"""Simulated listeners who talk to a served test as its page does, and the command that serves it."""

import json
import re
import secrets
import subprocess
import sys
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

_OPENER = build_opener(ProxyHandler({}))


def fetch(url, message=None, **headers):
    """Returns the status, the headers and the body. A message that is not bytes is posted as JSON."""
    body = message if message is None or isinstance(message, bytes) else json.dumps(message).encode()
    try:
        with _OPENER.open(Request(url, body, headers), timeout=30) as response:
            return response.status, response.headers, response.read()
    except HTTPError as error:
        with error:
            return error.code, error.headers, error.read()


class RemoteListener:
    def __init__(self, link, name):
        self.link, self.name, self.token = link, name, secrets.token_hex(16)

    def call(self, route, message):
        status, _, body = fetch(self.link + route, message)
        assert status == 200, body
        return json.loads(body)

    def join(self):
        place = self.call("join", {"name": self.name, "token": self.token})
        self.record, self.trials = place["record"], place["trials"]
        return self

    def answer(self, *values):
        answers = self.record["answers"]
        answers.append({"number": len(answers), "values": list(values), "typed": "", "seconds": 1.5})
        return self.call("save", self.record)


@contextmanager
def serving_command(folder, name, port=0):
    """Runs `workbench listening serve` on loopback, and yields the process and the link that it prints."""
    arguments = [sys.executable, "-m", "workbench", "listening", "serve", str(folder), name, "--port", str(port)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.kill()
