import io
import json
import os
import threading
import wave
from urllib.parse import unquote, urlencode

import av
import numpy as np
import pytest

pytest.importorskip("starlette")
pytest.importorskip("openai")

import openai

from tests.listening.remote.browser import ENTER, TAB, chromium
from tests.serving.client import connect, fetch, serving
from workbench import load_voice
from workbench.errors import WorkbenchError
from workbench.formats.sound.wav_file import to_pcm16
from workbench.project.edit.lexicon import set_word
from workbench.serving import speaking, voices

TOKEN = "a-token-for-tests"
TEXT = "Please hold the line."
LONG = "Your call is important to us. " * 3000
SPEECH = "/v1/audio/speech"


@pytest.fixture(scope="module")
def server(demo_folder):
    with serving(demo_folder, demo_folder / "project.sqlite", token=TOKEN) as running:
        yield running


@pytest.fixture(scope="module")
def client(server):
    direct = openai.DefaultHttpxClient(trust_env=False)
    with openai.OpenAI(base_url=f"{server.url}/v1", api_key=TOKEN, http_client=direct, max_retries=0) as opened:
        yield opened


def create(client, **fields):
    return client.audio.speech.create(**{"model": "tts-1", "voice": "alloy", "input": TEXT} | fields)


def mary(server, **fields):
    usual = {"INPUT_TEXT": TEXT, "INPUT_TYPE": "TEXT", "OUTPUT_TYPE": "AUDIO", "AUDIO": "WAVE_FILE", "LOCALE": "en_US"}
    return fetch(server, f"/{TOKEN}/process", urlencode(usual | {"VOICE": "cmu-slt-hsmm"} | fields))


def samples(data):
    with wave.open(io.BytesIO(data)) as file:
        return np.frombuffer(file.readframes(min(file.getnframes(), len(data))), "<i2")


def said(folder, text=TEXT, **options):
    return to_pcm16(load_voice(folder).say(text, **options).samples)


@pytest.mark.parametrize("name", ["mp3", "opus", "aac", "flac", "wav", "pcm"])
def test_every_format_holds_the_whole_sentence(client, demo_folder, voice, name):
    data = create(client, response_format=openai.omit if name == "mp3" else name).content
    seconds = len(data) / 2 / 24_000
    if name != "pcm":
        with av.open(io.BytesIO(data)) as file:
            assert file.format.name == name.replace("opus", "ogg")
            seconds = sum(frame.samples / frame.sample_rate for frame in file.decode(audio=0))
    assert seconds == pytest.approx(len(said(demo_folder)) / voice.rate, abs=0.15)


def test_short_and_streamed_texts_give_the_samples_of_say(client, demo_folder):
    for text in (TEXT, LONG[:330]):
        response = create(client, input=text, response_format="wav")
        assert np.array_equal(samples(response.content), said(demo_folder, text))
        assert ("content-length" in response.response.headers) == (text == TEXT)


def test_speed_presets_and_ssml_are_heard(client, demo_folder):
    def heard(**fields):
        return samples(create(client, response_format="wav", **fields).content)

    usual = len(heard())
    for speed in (0.25, 2, 4):
        assert len(heard(speed=speed)) * speed == pytest.approx(usual, rel=0.25)
    assert np.array_equal(heard(voice="demo:plain"), said(demo_folder, preset="plain"))
    assert 32_000 < len(heard(input=f'<speak>{TEXT}<break time="3s"/></speak>')) - usual < 56_000


def test_the_voice_or_else_the_model_chooses(client):
    assert [model.id for model in client.models.list()] == ["demo", "demo-2"]
    assert client.models.retrieve("demo-2").presets[0] == "default"
    choices = [{}, {"voice": "DEMO-2"}, {"voice": {"id": "demo-2"}}, {"model": "demo-2"}]
    assert [create(client, **each).response.headers["x-voice"] for each in choices] == ["demo", *["demo-2"] * 3]


@pytest.mark.parametrize(
    ("fields", "status", "param"),
    [
        ({"voice": "nobody"}, 404, "voice"),
        ({"model": "nothing"}, 404, "model"),
        ({"input": " "}, 400, "input"),
        ({"input": 5}, 400, "input"),
        ({"input": "☃"}, 400, "input"),
        ({"input": "<speak>Hello <b></speak>"}, 400, "input"),
        ({"input": "a " * 200_000}, 400, "input"),
        ({"input": "a " * 600_000}, 413, None),
        ({"speed": 9}, 400, "speed"),
        ({"speed": True}, 400, "speed"),
        ({"response_format": "midi"}, 400, "response_format"),
    ],
)
def test_errors_come_in_openais_shape(client, fields, status, param):
    with pytest.raises(openai.APIStatusError) as raised:
        create(client, **fields)
    assert (raised.value.status_code, raised.value.param) == (status, param)


def test_a_wrong_key_or_a_broken_body_is_explained(client, server):
    with pytest.raises(openai.AuthenticationError, match="token"):
        client.with_options(api_key="wrong").models.list()
    for body in (b"{", b"[]", b"\xff", b"[" * 100_000, rb'{"input": "\ud800"}'):
        response = fetch(server, f"/{TOKEN}{SPEECH}", body)
        assert response.status == 400 and json.loads(response.data)["error"]["message"]


def test_no_request_can_name_a_file(client, server, demo_folder, tmp_path):
    (preset := tmp_path / "mine.toml").write_text("")
    for fields in ({"voice": f"demo:{preset}"}, {"extra_body": {"preset": str(preset)}}):
        with pytest.raises(openai.BadRequestError, match="no preset"):
            create(client, **fields)
    with pytest.raises(openai.NotFoundError):
        create(client, voice=str(demo_folder))
    assert mary(server, VOICE=str(demo_folder)).status == 404


def test_notices_reach_the_header_the_events_and_the_log(client, caplog):
    assert "“☃”" in unquote(create(client, input="Goodbye ☃.").response.headers["x-notices"])
    events = create(client, input=LONG[:330] + "Goodbye ☂.", response_format="pcm", stream_format="sse").text
    assert "“☂”" in json.loads(events.split("data: ")[-1])["notices"][0]
    assert "“☃”" in caplog.text and "“☂”" in caplog.text


def test_marytts_lists_and_speaks(server, demo_folder):
    assert fetch(server, f"/voices?token={TOKEN}").data == b"demo en_US female\ndemo-2 en_US female\n"
    assert fetch(server, f"/{TOKEN}/locales").data == b"en_US\n"
    usual = samples(mary(server).data)
    assert np.array_equal(usual, said(demo_folder))
    assert np.array_equal(usual, samples(fetch(server, f"/{TOKEN}/process?{urlencode({'INPUT_TEXT': TEXT})}").data))
    for marked in (f"<s>{TEXT}</s>", f'<?xml version="1.0"?><speak>{TEXT}</speak>'):
        assert np.array_equal(usual, samples(mary(server, INPUT_TYPE="SSML", INPUT_TEXT=marked).data))
    assert mary(server, INPUT_TEXT=LONG[:330]).getheader("content-length")
    slow = mary(server, effect_Rate_selected="on", effect_Rate_parameters="durScale:2;", effect_Robot_selected="on")
    assert len(samples(slow.data)) == pytest.approx(2 * len(usual), rel=0.15)
    assert "Robot" in slow.getheader("x-notices") and "locale" in mary(server, LOCALE="de").getheader("x-notices")
    for fields in ({"OUTPUT_TYPE": "PHONEMES"}, {"INPUT_TYPE": "RAWMARYXML"}, {"INPUT_TEXT": b"\xff"}, {"AUDIO": "X"}):
        assert mary(server, **fields).status == 400


def test_a_full_server_refuses_and_a_client_that_leaves_stops_the_work(demo_folder, monkeypatch):
    ended, made, real = threading.Event(), [], speaking.pieces

    def watched(*arguments, **options):
        try:
            for piece in real(*arguments, **options):
                made.append(None)
                yield piece
        finally:
            ended.set()

    monkeypatch.setattr(speaking, "pieces", watched)
    with serving(demo_folder, most_requests=1) as server:
        with connect(server) as connection:
            connection.request("POST", SPEECH, json.dumps({"input": LONG, "response_format": "pcm"}))
            with connection.getresponse() as response:
                assert response.read(100)
                refused = fetch(server, SPEECH, {"input": TEXT})
        assert (refused.status, refused.getheader("retry-after")) == (429, "1")
        assert ended.wait(30) and len(made) < 1000
        assert fetch(server, SPEECH, {"input": TEXT}).status == 200


def test_a_failure_in_the_middle_is_not_passed_off_as_the_end(client, monkeypatch, caplog):
    real = speaking.pieces

    def failing(*arguments, **options):
        yield next(real(*arguments, **options))
        raise WorkbenchError("it broke")

    monkeypatch.setattr(speaking, "pieces", failing)
    with pytest.raises(openai.APIConnectionError):
        create(client, input=LONG)
    assert "It broke" in caplog.text


def test_a_project_that_is_open_for_editing_is_followed(project, monkeypatch):
    def heard():
        response = fetch(server, SPEECH, {"input": TEXT, "response_format": "wav"})
        return samples(response.data).tobytes(), response.getheader("x-notices")

    monkeypatch.setattr(voices, "_RETRY_S", 0)
    with serving(project.folder) as server:
        before = heard()
        set_word(project, "line", "t eh1 l ax f ow n")
        assert before != heard() == (said(project.folder).tobytes(), None)
        project.history.undo()
        assert heard() == before
        if os.name == "posix":
            away = project.folder.rename(project.folder.with_name("away"))
            sound, notice = heard()
            assert sound == before[0] and "cannot be read yet" in notice
            away.rename(project.folder)
            assert heard() == before


def test_the_page_speaks_by_keyboard_and_shows_notices_and_errors_as_text(server, tmp_path):
    with chromium(tmp_path) as browser:
        browser.driver.get(server.link)
        browser.wait(lambda: "demo-2" in browser.text("#voice"))
        browser.find("#text").send_keys(" Goodbye ☃.")
        browser.press(TAB * 5 + ENTER)
        browser.wait(lambda: browser.driver.execute_script("return player.currentTime > 0 && player.duration < 20"))
        assert "“☃”" in browser.text("#notices") and browser.errors() == []
        browser.find("#text").clear()
        browser.find("#text").send_keys("<speak><b></speak>")
        browser.find("#speak").click()
        assert "line 1" in browser.wait(lambda: browser.text("#error")).lower()
