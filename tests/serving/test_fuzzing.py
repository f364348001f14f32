"""Whatever a client sends, it gets an answer or a refusal. The applications are called without a port."""

import asyncio
import json
from urllib.parse import quote, urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

pytest.importorskip("starlette")

from tests.listening.remote.returning import add_test, tiny_project
from workbench.listening.analysis.results import results_of
from workbench.listening.model import Kind, Question, ReplyKind
from workbench.listening.remote.hosting import HostedTest
from workbench.listening.store import ListeningStore
from workbench.serving.guard import Guard, Rules
from workbench.serving.listening_server import _Routes
from workbench.serving.speaking import Speaker
from workbench.serving.speech_app import speech_app, speech_rules
from workbench.serving.voices import Voices

quickly = settings(max_examples=24)
TOKEN = "a-token-for-tests"
AWKWARD = ["", " ", "\0", "\ud800", "\r\n", "nan", "1e999", "-0", "٣", "²", "声", ":", "%ff", "<speak>", "9" * 5000]
texts = st.sampled_from(AWKWARD) | st.text(max_size=8)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.just(10**400) | texts,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("id") | texts, inner, max_size=2),
    max_leaves=3,
)


def ask(app, path, body=b"", query=b"", headers=(), method="POST"):
    """Returns the status and the body. An exception that the application lets out fails the test."""
    sent, unread = [], [{"type": "http.request", "body": body}]
    scope = {"type": "http", "method": method, "path": path, "query_string": query, "scheme": "http"}
    scope["headers"] = list(({b"host": b"localhost"} | dict(headers)).items())

    async def receive():
        return unread.pop() if unread else await asyncio.Future()

    async def send(message):
        sent.append(message)

    asyncio.run(app(scope, receive, send))
    status, answer = sent[0]["status"], b"".join(each.get("body", b"") for each in sent)
    assert status < 500, answer
    assert not sent[-1].get("more_body")
    return status, answer


def changes(choices, otherwise):
    """Returns a strategy for a few fields, each with one of its own choices or with anything else."""
    fields = [st.tuples(st.just(name), st.sampled_from(own) | otherwise) for name, own in choices.items()]
    return st.lists(st.one_of(fields), max_size=3).map(dict)


@pytest.fixture(scope="module")
def speech(demo_folder):
    with Speaker() as speaker:
        yield Guard(speech_app(Voices([demo_folder]), speaker), "127.0.0.1", speech_rules(TOKEN))


OPENAI = {
    "input": ["?", "<speak/>", '<speak><break time="0s"/></speak>', '<speak><prosody rate="1%">a</prosody></speak>'],
    "voice": ["alloy", {"id": "demo"}, "demo:plain", "demo:none"],
    "model": ["tts-1", "demo"],
    "response_format": ["wav", "PCM", "opus", "aac", "flac"],
    "stream_format": ["sse"],
    "speed": [0.25, 4, "2"],
    "pitch": [0.5, 2],
    "preset": ["plain"],
    "instructions": ["Whisper."],
}
MARY = {
    "INPUT_TEXT": ["a & b", "<s>a</s>"],
    "INPUT_TYPE": ["ssml"],
    "AUDIO": ["MP3_FILE", "AU_FILE"],
    "VOICE": ["cmu-slt-hsmm", "demo:"],
    "LOCALE": ["de", "en-GB"],
    "effect_Volume_parameters": ["amount:0;", "amount=4", "amount:٣"],
    "effect_Rate_parameters": ["durScale:.25", "durScale:4.0;", "durScale:0"],
    "effect_Robot_selected": ["on"],
}


@quickly
@given(changes(OPENAI, values))
def test_any_fields_in_openais_form(speech, fields):
    status, answer = ask(speech, f"/{TOKEN}/v1/audio/speech", json.dumps({"input": "No."} | fields).encode())
    assert answer if status == 200 else json.loads(answer)["error"]["message"]


@quickly
@given(changes(MARY, texts), st.booleans())
def test_any_fields_in_marys_form(speech, fields, is_in_body):
    selected = {name.replace("parameters", "selected"): "on" for name in fields if name.endswith("parameters")}
    encoded = urlencode({"INPUT_TEXT": "No."} | selected | fields, errors="surrogatepass").encode()
    assert ask(speech, f"/{TOKEN}/process", **{"body" if is_in_body else "query": encoded})[1]


HEADERS = {
    b"host": [b"[::1", b"localhost:x", b"[::1]:1", b"a@localhost", b"\xaa\xb2"],
    b"origin": [b"null", b"http://[", b"http://localhost"],
    b"authorization": [b"Basic \xe9", b"Basic /w==", b"Bearer", b"Basic Og"],
    b"sec-fetch-site": [b"none", b"cross-site"],
    b"content-type": [b"multipart/form-data"],
}
PATHS = ["/", "/process", "/v1/audio/speech", "/v1/models/", "/voices/", "*"]


@quickly
@given(st.sampled_from(PATHS), st.text(max_size=3), st.binary(), changes(HEADERS, st.binary(max_size=8)), st.booleans())
def test_any_bytes_in_any_part_of_a_request(speech, path, more, noise, headers, has_token):
    # The HTTP parser lets only ASCII into an address.
    path, query = f"/{TOKEN}" * has_token + path + more, quote(noise, "=&%").encode()
    status, _ = ask(speech, path, noise, query, headers, "POST" if noise else "GET")
    assert has_token or status in (401, 403, 421)


def test_a_long_name_of_a_model_does_not_hold_up_the_server(speech):
    """A pattern that backtracks would take minutes over it."""
    fields = {"input": "No.", "model": "gpt-" + "tts" * 300_000 + "\n"}
    assert ask(speech, f"/{TOKEN}/v1/audio/speech", json.dumps(fields).encode())[0] == 404


@pytest.fixture(scope="module", params=[Kind.OPINION, Kind.TYPING, Kind.MUSHRA])
def served(request, tmp_path_factory):
    with tiny_project(tmp_path_factory.mktemp("served")) as project:
        store = ListeningStore(project)
        test = add_test(store, request.param, questions=(Question("Age?", ReplyKind.NUMBER), Question("Where?")))
        yield store, test, Guard(_Routes(HostedTest(project, test), print).application(), "127.0.0.1", Rules())
        # Whatever was let in must not break the analysis.
        results_of(test, store.listeners(test), store.answers(test)).write_csv(project.folder / "ratings.csv")


def places_in(value):
    """Yields each container within a JSON value, together with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places_in(value[key])


@quickly
@given(st.uuids(), texts, st.randoms(use_true_random=True), values)
def test_a_record_with_any_value_in_any_place_is_stored_whole_or_not_at_all(served, token, name, random, value):
    store, test, app = served
    status, answer = ask(app, "/join", json.dumps({"name": name[:80], "token": token.hex}).encode())
    assert status == 200
    record, scores = json.loads(answer)["record"], {Kind.OPINION: [3], Kind.MUSHRA: [0, 50, 100]}.get(test.design.kind)
    record["replies"] = ["30", "Here"]
    record["answers"] = [
        {"number": at, "values": list(scores or ()), "typed": "" if scores else "walrus", "seconds": 1} for at in (0, 1)
    ]
    container, key = random.choice(list(places_in(record)))
    container[key] = value
    before = store.listeners(test), store.answers(test)
    status, answer = ask(app, "/save", json.dumps(record).encode())
    if status == 200:
        assert json.loads(answer)["stored"] >= len(record["answers"])
        assert ask(app, "/place", json.dumps(record).encode())[0] == 200
    else:
        assert (store.listeners(test), store.answers(test)) == before
        assert test.design.name.encode() not in answer
