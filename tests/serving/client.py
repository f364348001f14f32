"""A plain HTTP client for servers that the tests themselves have started on loopback."""

import http.client
import json
from contextlib import closing, contextmanager


def connect(server):
    return closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60))


def fetch(server, path, body=None, headers=None, method=None):
    """Returns the response, with all of its body in `data`. A dictionary is sent as JSON."""
    with connect(server) as connection:
        body = json.dumps(body) if isinstance(body, dict) else body
        connection.request(method or ("GET" if body is None else "POST"), path, body, headers or {})
        response = connection.getresponse()
        response.data = response.read()
        return response


@contextmanager
def serving(*paths, token="", **limits):
    from workbench.serving.server import Server
    from workbench.serving.speaking import Speaker
    from workbench.serving.speech_app import speech_app, speech_rules
    from workbench.serving.voices import Voices

    voices = Voices(paths)
    with Speaker(**limits) as speaker, Server(speech_app(voices, speaker), rules=speech_rules(token)) as server:
        yield server
