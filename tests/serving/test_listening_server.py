"""Every answer here is simulated."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

pytest.importorskip("uvicorn")

from tests.listening.remote.browser import ENTER, ESCAPE, chromium
from tests.listening.remote.returning import PITCHES_HZ, SENTENCES, add_test, tiny_project
from tests.listening.remote.test_web import system_of
from tests.serving.remote_listeners import RemoteListener, fetch, serving_command
from workbench.errors import WorkbenchError
from workbench.listening.analysis.results import results_of
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Kind, Listener, Question
from workbench.listening.remote.returns import import_returns
from workbench.listening.sitting import Sitting
from workbench.listening.store import ListeningStore
from workbench.project.project import Project
from workbench.serving.listening_server import ListeningServer

CODE = "PAID-4711"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    with tiny_project(tmp_path_factory.mktemp("zephyr")) as opened:
        yield opened


@pytest.fixture
def store(project):
    return ListeningStore(project)


@pytest.fixture
def serve(project, store):
    """Adds a test, and serves it without the project's lock, as the command does."""

    def start(kind=Kind.PREFERENCE, warn=print, **changes):
        test = add_test(store, kind, name=f"Old against new {len(store.tests())}", completion_code=CODE, **changes)
        unlocked = stack.enter_context(Project(project.folder, read_only=True))
        server = stack.enter_context(ListeningServer(unlocked, test, "127.0.0.1", 0, warn=warn))
        return test, server.link

    with ExitStack() as stack:
        yield start


def test_only_a_new_listener_uses_up_an_order(serve, store):
    test, link = serve()
    store.record(test, Listener("In the window", 1))
    for name in ("", "test.js", "", "served.js"):
        assert fetch(link + name)[0] == 200
    assert len(store.listeners(test)) == 1
    listeners = [RemoteListener(link, "Ann") for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(RemoteListener.join, listeners * 2))
    assert sorted(each.record["order"] for each in listeners) == [0, 2, 3, 4, 5, 6]
    assert len({each.name for each in store.listeners(test)}) == 7
    assert {each.record["name"] for each in listeners} == {"Ann"}
    listeners[0].answer(1)
    listeners[0].answer(1)
    assert len(results_of(test, store.listeners(test), store.answers(test)).summary.ratings.rows) == 1


def test_answers_are_stored_once_and_the_code_comes_with_the_last(serve, store):
    test, link = serve(questions=(Question("Your language?"),))
    ann = RemoteListener(link, "Ann").join()
    ann.record["replies"] = ["Welsh"]
    assert ann.answer(1) == ann.call("save", ann.record) == {"stored": 1, "code": ""}
    assert [answer.values for answer in store.answers(test)] == [(1,)]
    assert ann.answer(-1)["code"] == ann.call("place", {"token": ann.token})["code"] == ""
    assert ann.answer(1) == {"stored": 3, "code": CODE}
    assert [answer.trial for answer in store.answers(test)] == trials_for(test.design, 0)
    assert store.listeners(test)[0].replies == ("Welsh",)
    ann.record["answers"][0]["values"] = [-1]
    assert [each["values"] for each in ann.call("save", ann.record)["answers"]] == [[1], [-1], [1]]


def test_a_listener_reaches_only_their_own_answers(serve, store):
    test, link = serve()
    ann, other = RemoteListener(link, "Ann").join(), RemoteListener(link, "Ann").join()
    ann.answer(1)
    assert other.call("place", {"token": other.token, "name": "Ann"})["record"]["answers"] == []
    assert fetch(link + "place", {"token": "0" * 32})[0] == 422
    assert fetch(link + "save", {**ann.record, "token": other.token})[0] == 400
    other.answer(-1)
    assert [(each.listener, each.values) for each in store.answers(test)] == [("Ann", (1,)), ("Ann (2)", (-1,))]


def test_a_listener_in_the_window_is_not_merged_with_a_namesake_who_joins_meanwhile(serve, store):
    test, link = serve()
    sitting = Sitting(store, test, "Ann")
    RemoteListener(link, "Ann").join()
    sitting.heard = {0, 1}
    with pytest.raises(WorkbenchError, match="just taken this name"):
        sitting.answer([1])
    assert store.answers(test) == []


@pytest.mark.parametrize("kind", [Kind.ABX, Kind.MUSHRA])
def test_the_right_sounds_are_sent_and_nothing_names_a_system(serve, store, project, tmp_path, kind):
    test, link = serve(kind)
    ann = RemoteListener(link, "Ann").join()
    replies = [fetch(link + name) for name in ("", "test.js", "served.js", "nothing", "audio/x.wav", "a/b/c")]
    for trial, shown in zip(trials_for(test.design, 0), ann.trials, strict=True):
        for system, name in zip((*trial.systems, trial.reference), (*shown["clips"], shown["reference"]), strict=True):
            replies.append(fetch(f"{link}audio/{name}"))
            (tmp_path / name).write_bytes(replies[-1][2])
            assert system_of(tmp_path / name) == system
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == len(list(tmp_path.iterdir()))
    assert fetch(f"{link}audio/{name}", Range="bytes=2-5")[::2] == (206, replies[-1][2][2:6])
    replies += [fetch(link + "place", ann.record), fetch(link + "save", {**ann.record, "test": "another"})]
    everything = (link.encode() + b"".join(bytes(headers) + body for _, headers, body in replies)).lower()
    for secret in (*PITCHES_HZ, *SENTENCES, test.design.name, test.key, CODE, "last-modified", "etag"):
        assert secret.lower().encode() not in everything


def test_bad_requests_are_refused_and_store_nothing(serve, store):
    test, link = serve()
    record = RemoteListener(link, "Ann").join().record
    good = {"number": 0, "values": [1], "typed": "", "seconds": 2}
    faults = [{"values": [0]}, {"values": [True]}, {"values": []}, {"number": 1}, {"typed": "x"}, {"seconds": -1}]
    changes = [{"answers": [good | fault]} for fault in faults] + [{"answers": [good] * 4}, {"replies": ["x"]}]
    for message in (b"", b"\xff", b"[" * 9999, [], *(record | change for change in changes)):
        assert fetch(link + "save", message)[0] == 400
    for message in ([], {"name": "Bo"}, {"name": "B" * 81, "token": "a" * 32}, {"name": 1, "token": "a" * 32}):
        assert fetch(link + "join", message)[0] == 400
    assert (store.answers(test), len(store.listeners(test))) == ([], 1)
    assert fetch(f"http://{urlsplit(link).netloc}/")[0] == 404
    assert fetch(link[:-1])[0] == 200
    store.delete(test)
    assert fetch(link + "save", record | {"answers": [good]})[::2] == (410, b"This test has been closed.\n")


def test_an_answer_that_cannot_be_stored_is_not_acknowledged(serve, store, project, monkeypatch):
    warnings = []
    test, link = serve(warn=warnings.append)
    ann = RemoteListener(link, "Ann").join()
    with monkeypatch.context() as patch:
        patch.setattr(type(project.database), "is_writable", False)
        with pytest.raises(AssertionError, match=r"^b'The server cannot store answers just now\.\\n'"):
            ann.answer(1)
    assert [str(project.folder) in each for each in warnings] == [True]
    assert ann.answer(-1)["stored"] == len(store.answers(test)) == 2


def test_a_proxy_is_named_in_the_link_and_let_in(project, store):
    test = add_test(store, Kind.ABX, name="behind a proxy")
    with ListeningServer(project, test, "127.0.0.1", 0, ["https://listen.example.org/tests/"]) as server:
        assert server.link == f"https://listen.example.org/tests/{server.rules.token}/"
        direct = f"{server.url}/{server.rules.token}/"
        assert [fetch(direct, Host=name)[0] for name in ("listen.example.org", "other.example.org")] == [200, 421]
    with pytest.raises(WorkbenchError, match="neither a host's name nor an address"):
        ListeningServer(project, test, "127.0.0.1", 0, ["two words"])


def test_chromium_takes_a_test_whose_server_is_killed_midway(store, project, tmp_path):
    extras = {"questions": (Question("Your language?"),), "completion_code": CODE, "practice_trials": 2}
    test = add_test(store, Kind.PREFERENCE, name="killed", sentences=SENTENCES, **extras)

    def answer(key):
        before = browser.text("#position")
        browser.hear_all()
        browser.press(key + ENTER)
        browser.wait(lambda: browser.text("#position") != before or browser.count("#rest"))

    def go_on(address, done):
        browser.driver.get(address)
        browser.wait(lambda: browser.count("#sittings button:focus"))
        assert browser.text("#sittings") == f"Go on as Zoë <i> ({done} of 5 done)"
        browser.press(ENTER)
        browser.pass_briefing()

    with chromium(tmp_path) as browser:
        with serving_command(project.folder, "killed") as (process, link):
            browser.driver.get(link)
            browser.wait(lambda: browser.count("#name:focus"))
            browser.press("Zoë <i>" + ENTER)
            browser.wait(lambda: browser.count("#about"))
            browser.press("Welsh" + ENTER)
            browser.pass_briefing()
            answer("1")
            browser.wait(lambda: browser.text("#stored") == "All answers are stored")
            browser.wait(lambda: not browser.driver.execute_script("return sounds.isFetching"))
            assert browser.errors() == []
            process.kill()
        answer("2")
        answer("2")
        browser.wait(lambda: "2 answers are kept in this browser" in browser.text("#connection"))
        browser.press(ESCAPE)
        browser.wait(lambda: browser.count("#download"))
        own_link, file = browser.find("#personal input").get_property("value"), browser.download()
        assert len(store.answers(test)) == 1
        with serving_command(project.folder, "killed", urlsplit(link).port) as (process, again):
            assert again == link
            browser.wait(lambda: not browser.count("#connection"))
            assert len(store.answers(test)) == 3
            go_on(link, 3)
            answer("1")
            browser.wait(lambda: browser.text("#stored") == "All answers are stored")
            browser.driver.execute_script("localStorage.clear()")
            browser.driver.get("about:blank")
            go_on(own_link, 4)
            assert browser.driver.current_url == link
            answer("2")
            assert browser.wait(lambda: browser.text("#code")) == CODE
            process.terminate()
            assert "5 answers from 1 listener" in process.stdout.read()
    given = [(each.trial, *each.values) for each in store.answers(test)]
    assert given == list(zip(trials_for(test.design, 0), (-1, 1, 1, -1, 1), strict=True))
    assert [(each.name, each.replies) for each in store.listeners(test)] == [("Zoë <i>", ("Welsh",))]
    assert len(json.loads(file.read_text())["answers"]) == 3
    assert "nothing new" in import_returns(store, test, [file])
