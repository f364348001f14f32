import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import numpy as np
import pytest

from tests.listening.remote.browser import DOWN, END, ENTER, ESCAPE, LEFT, TAB, UP, chromium
from tests.listening.remote.returning import PITCHES_HZ, RATE, SENTENCES, add_test, page_data, tiny_project
from workbench.errors import FileError
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Kind
from workbench.listening.remote.returns import import_returns
from workbench.listening.remote.web import export_page
from workbench.listening.store import ListeningStore

MARKUP = '</script><img src=x> "it\'s" &amp; 声'


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("chromium")) as opened:
        yield opened


def system_of(path):
    hz = np.abs(np.fft.rfft(read_audio(path).samples, RATE)).argmax()
    return min(PITCHES_HZ, key=lambda name: abs(PITCHES_HZ[name] - hz))


@pytest.mark.parametrize("kind", Kind)
def test_the_page_plays_the_right_systems_and_names_none(store, tmp_path, kind):
    test = add_test(store, kind, name="Old joins against new")
    index = export_page(store, test, tmp_path / "page")
    data = page_data(index)
    sounds = [index.parent / "audio" / name for name in data["clips"]]
    systems = [system_of(path) for path in sounds]
    for order, shipped in enumerate(data["orders"]):
        for trial, shown in zip(trials_for(test.design, order), shipped["trials"], strict=True):
            assert tuple(systems[clip] for clip in shown["clips"]) == trial.systems
            assert ("" if shown["reference"] is None else systems[shown["reference"]]) == trial.reference
            assert shown["reference"] not in shown["clips"]
    assert len({path.read_bytes() for path in sounds}) == len(sounds)
    times = [path.stat().st_mtime_ns for path in sounds]
    assert (sounds, times) == (sorted(sounds), sorted(times))
    everything = b"".join(path.name.encode() + path.read_bytes() for path in index.parent.rglob("*.*")).lower()
    for secret in (*PITCHES_HZ, *SENTENCES, test.design.name, test.key, "http:", "https:"):
        assert secret.lower().encode() not in everything


def test_exporting_spares_what_else_is_in_the_folder(store, tmp_path):
    test, other, folder = add_test(store, Kind.ABX), add_test(store, Kind.OPINION), tmp_path / "site"
    (folder / "audio").mkdir(parents=True)
    (folder / "audio" / "mine.wav").write_text("mine")
    index = export_page(store, test, folder)
    assert export_page(store, test, folder) == index
    with pytest.raises(FileError, match="would be lost"):
        export_page(store, other, folder)
    index.write_text("my home page")
    with pytest.raises(FileError, match=r"index\.html.*would be lost"):
        export_page(store, test, folder)
    with pytest.raises(FileError, match="not a folder"):
        export_page(store, test, index)
    assert (index.read_text(), (folder / "audio" / "mine.wav").read_text()) == ("my home page", "mine")


@pytest.mark.parametrize(
    ("kind", "keys", "values", "typed"),
    [
        (Kind.OPINION, "25" + UP + "4", (4, 5), ""),
        (Kind.PREFERENCE, "2", (0,), ""),
        (Kind.COMPARISON, "1", (-3,), ""),
        (Kind.ABX, "2", (1,), ""),
        (Kind.MUSHRA, END + UP + LEFT + UP + "+" + DOWN + "-", (51, 44, 100), ""),
        (Kind.TYPING, "=a <b> 1 d", (), "=a <b> 1 d"),
    ],
    ids=[kind.value for kind in Kind],
)
def test_each_kind_is_taken_by_keyboard_with_a_reload_midway(browser, store, tmp_path, kind, keys, values, typed):
    scales = ("overall", MARKUP) if kind is Kind.OPINION else ("overall",)
    sentences = SENTENCES[: 2 if kind is Kind.TYPING else 1]
    texts = {"instructions": MARKUP, "scales": scales, "sentences": sentences}
    test = add_test(store, kind, allows_no_preference=True, **texts)
    trials = trials_for(test.design, 6)
    open_afresh(browser, export_page(store, test, tmp_path / "a page #1").as_uri() + "?listener=7")
    browser.press("Zoë <i>" + ENTER + ENTER)
    assert browser.text("#instructions") == MARKUP
    browser.pass_briefing()
    # An answer before hearing is refused. A space would start the sound, which could end among the remaining keys.
    browser.press(keys.replace(" ", "") + ENTER)
    assert browser.text("#position").startswith("Practice 1 of 1")
    for number in range(len(trials)):
        if number == 1:
            browser.driver.refresh()
            assert browser.text("#sittings") == f"Go on as Zoë <i> (1 of {len(trials)} done)"
            browser.press(ENTER)
            browser.pass_briefing()
        browser.hear_all()
        assert (MARKUP in browser.text("#answers")) == (kind is Kind.OPINION)
        browser.press(keys + ENTER)
    returned = browser.download()
    assert not any(name in returned.read_text("ascii") for name in PITCHES_HZ)
    assert import_returns(store, test, [returned]) == f"Added {len(trials)} answers from 1 listener."
    given = [(answer.listener, answer.trial, answer.values, answer.typed) for answer in store.answers(test)]
    assert given == [("Zoë <i>", trial, values, typed) for trial in trials]
    assert browser.errors() == []


def open_afresh(browser, address):
    browser.driver.get(address)
    browser.driver.execute_script("localStorage.clear()")
    browser.driver.refresh()


def test_a_sentence_to_type_is_heard_once_even_after_stopping(browser, store, tmp_path):
    open_afresh(browser, export_page(store, add_test(store, Kind.TYPING), tmp_path / "page").as_uri())
    browser.press("Bo" + ENTER)
    browser.pass_briefing()
    browser.hear_all()
    browser.press(ESCAPE + ENTER)
    assert (browser.count(".player:disabled"), browser.count("#answers input:focus")) == (1, 1)


@pytest.mark.parametrize("left_s", [0, 0.2])
def test_a_sound_is_not_heard_by_skipping_through_it(browser, store, tmp_path, left_s):
    index = export_page(store, add_test(store, Kind.ABX), tmp_path / "page")
    data = page_data(index)
    write_wav(index.parent / "audio" / data["clips"][data["volumeClip"]], np.zeros(60 * RATE, np.float32), RATE)
    open_afresh(browser, index.as_uri())
    browser.press("Bo" + ENTER + " ")
    browser.wait(lambda: browser.driver.execute_script("return volumeCheck.audio.currentTime > 0"))
    browser.driver.execute_script("volumeCheck.audio.currentTime = volumeCheck.audio.duration - arguments[0]", left_s)
    browser.wait(lambda: not browser.count(".playing"))
    assert (browser.count(".heard"), browser.count("#begin:disabled"), browser.count("#problem")) == (0, 1, 0)


def test_the_credit_is_shown_as_text_except_on_trials(browser, tmp_path):
    with tiny_project(tmp_path) as project:
        project.catalogue.set_settings(credit=MARKUP)
        store = ListeningStore(project)
        open_afresh(browser, export_page(store, add_test(store, Kind.ABX), tmp_path / "page").as_uri())
    assert (browser.count("#credit"), browser.text("#credit")) == (1, MARKUP)
    browser.press("Bo" + ENTER)
    browser.pass_briefing()
    assert (browser.count("#trial"), browser.count("#credit")) == (1, 0)


def test_a_missing_sound_is_reported(browser, store, tmp_path):
    index = export_page(store, add_test(store, Kind.ABX), tmp_path / "page")
    shutil.rmtree(index.parent / "audio")
    open_afresh(browser, index.as_uri())
    browser.press("Bo" + ENTER)
    browser.pass_briefing()
    assert "could not be played" in browser.text("#problem")
    assert browser.count("#begin:disabled") == 1
    assert all("ERR_FILE_NOT_FOUND" in error for error in browser.errors())


@pytest.fixture
def host(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        Thread(target=server.serve_forever, args=[0.02]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_hosted_page_without_storage_resumes_from_its_file_by_mouse(store, tmp_path, host):
    test = add_test(store, Kind.OPINION, sentences=SENTENCES[:1], practice_trials=0)
    export_page(store, test, tmp_path / "page")

    def answer(choice):
        browser.pass_briefing()
        for _ in range(2):  # Playing it again must work on a host that serves no byte ranges.
            browser.find("#trial .player").click()
            browser.wait(lambda: not browser.count(".playing"))
        browser.find(f".choices :nth-child({choice})").click()
        browser.find("#next").click()

    with chromium(tmp_path, blocks_storage=True) as browser:
        browser.driver.get(f"{host}/page/")
        browser.press("Cy" + TAB + "122" + ENTER)
        assert browser.count("#unsaved") == 1
        answer(2)
        browser.press(ESCAPE)
        partial_file = browser.download()
        browser.driver.refresh()
        browser.find("#file").send_keys(str(partial_file))
        browser.wait(lambda: browser.count("#briefing"))
        answer(5)
        import_returns(store, test, [partial_file, browser.download()])
        assert browser.errors() == []
    assert [(listener.name, listener.order) for listener in store.listeners(test)] == [("Cy", 1)]
    assert [answer.values for answer in store.answers(test)] == [(2,), (5,)]
