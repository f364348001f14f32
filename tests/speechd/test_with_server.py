"""The installed module, as `spd-say` and a screen reader reach it through the real server."""

import os
import shutil
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from benchmarks.private_speechd import BEGIN, CANCELLED, END, MARK, PAUSED, Client, Home
from tests.null_sink import null_sink
from workbench.speechd import installing

pytestmark = pytest.mark.skipif(not shutil.which("spd-say"), reason="needs Speech Dispatcher")

SENTENCE = "Please enter your number and then wait for a moment."
LONG = f"<speak>{f'{SENTENCE} ' * 400}</speak>"
OTHER_MODULE = """#!/bin/sh
while read -r line; do case $line in
    INIT) echo '299-Ready'; echo '299 OK';;
    AUDIO|LOGLEVEL|SET|SPEAK) echo '207 OK'; last=$line;;
    .) echo '200 OK'; if [ $last = SPEAK ]; then touch "$HOME/other spoke"; echo '701 BEGIN'; echo '702 END'; fi;;
    LIST*) printf '200-other\\ten\\tnone\\n200 OK\\n';;
    QUIT) echo '210 OK'; exit;;
esac; done
"""


def serving(home, **variables):
    return home.server(WORKBENCH_CACHE=os.environ["WORKBENCH_CACHE"], **variables)


@pytest.fixture(scope="module")
def home(demo_folder):
    # The path of a socket must be short.
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        installing.install([demo_folder], None, True, home.places)
        with serving(home):
            yield home


@pytest.fixture
def client(home):
    with closing(Client(home.socket)) as opened:
        yield opened


def loudness(samples):
    return np.sqrt(np.mean(samples**2))


def test_the_voice_is_listed(home, demo_folder):
    assert "workbench" in home.spd_say("-O").split()
    assert home.spd_say("-o", "workbench", "-L").split()[-3:] == [demo_folder.name, "en", "none"]


def test_rate_and_volume(home):
    usual = home.heard(SENTENCE)
    assert loudness(usual) > 0.02
    assert len(usual) / len(home.heard("-r", "80", SENTENCE)) == pytest.approx(3, rel=0.12)
    assert len(usual) / len(home.heard("-r", "-100", SENTENCE)) == pytest.approx(0.5, rel=0.12)
    assert loudness(home.heard("-i", "0", SENTENCE)) / loudness(usual) == pytest.approx(0.5, rel=0.05)


def test_pitch(home, voice):
    parselmouth = pytest.importorskip("parselmouth")

    def median_hz(level):
        f0_hz = parselmouth.Sound(home.heard("-p", level, SENTENCE), voice.rate).to_pitch().selected_array["frequency"]
        return np.median(f0_hz[f0_hz > 0])

    assert 12 * np.log2(median_hz("50") / median_hz("-50")) == pytest.approx(8, abs=1)


def test_spelling_and_punctuation_add_words(home):
    assert len(home.heard("-s", "number")) > 2 * len(home.heard("number"))
    assert len(home.heard("-m", "all", "(yes)")) > 2 * len(home.heard("-m", "none", "(yes)"))


@pytest.mark.parametrize(
    "arguments",
    [
        ("-c", "a"),
        ("-c", "ж"),
        ("-k", "control_alt_delete"),
        ("-k", "<"),
        ("😀",),
        ("漢字",),
        ("...",),
        ("\ue000",),
        ("-l", "de", "-y", "nobody", "Hello"),
        ("-x", "<speak>one <b>two & three</speak>"),
        ("-x", '<speak><prosody rate="what">one</prosody></speak>'),
        ("-x", '<!DOCTYPE a [<!ENTITY b "c">]><speak>&b; one</speak>'),
    ],
)
def test_nothing_is_met_with_silence(home, arguments):
    assert loudness(home.heard(*arguments)) > 0.01


@pytest.mark.parametrize("fault", ["", "<oops>"])
def test_marks_are_reported_in_order(client, fault):
    client.speak(f'<speak><mark name="0:3"/>One {fault}<mark name="a&amp;b"/>two. Three<mark name="end"/></speak>')
    client.wait_for(END)
    assert client.events == [(BEGIN, ""), (MARK, "0:3"), (MARK, "a&b"), (MARK, "end"), (END, "")]


def test_a_blank_message_ends(client):
    client.speak('<speak> <mark name="only"/> </speak>')
    client.wait_for(END)
    assert (MARK, "only") in client.events


def test_speech_goes_on_after_each_stop(home, client):
    for _ in range(5):
        client.speak(LONG)
        client.wait_for(BEGIN)
        client.ask("CANCEL self")
        client.wait_for(CANCELLED, END)
        assert client.events[-1][0] == CANCELLED
    assert loudness(home.heard("Hello")) > 0.02


def test_a_paused_message_resumes_at_its_sentence(home):
    sentences = "".join(f'<mark name="{number}"/>{SENTENCE} ' for number in range(50))
    # The server can pause only while playing takes time, as it does on a sound card and not into a file.
    with null_sink() as sink, tempfile.TemporaryDirectory() as folder:
        pulse = {name: value for name, value in sink.environment.items() if name.startswith("PULSE_")}
        user = Home(Path(folder), output="pulse")
        installing.install([home.places.voices / "0.voice"], None, True, user.places)
        with serving(user, **pulse), closing(Client(user.socket)) as client:
            client.ask("SET self RATE 80")
            client.speak(f"<speak>{sentences}</speak>")
            client.wait_for(MARK, count=3)
            client.ask("PAUSE self")
            client.wait_for(PAUSED, END)
            assert client.events[-1][0] == PAUSED
            reached = max(int(name) for code, name in client.events if code == MARK)
            client.events.clear()
            client.ask("RESUME self")
            client.wait_for(MARK)
            assert int(client.events[-1][1]) in (reached, reached + 1)
            client.ask("CANCEL self")
            client.wait_for(CANCELLED)


@pytest.mark.parametrize(("name", "is_listed"), [("other", False), ("zeta", False), ("other", True)])
def test_other_modules_and_the_default_stay(home, name, is_listed):
    with tempfile.TemporaryDirectory() as folder:
        user = Home(Path(folder))
        other = user.places.launcher.with_name(f"sd_{name}")
        other.parent.mkdir(parents=True)
        other.write_text(OTHER_MODULE)
        other.chmod(0o755)
        with user.places.user_file.open("a") as file:
            file.write(f'AddModule "{name}" "{other}" ""\n' * is_listed)
        installing.install([home.places.voices / "0.voice"], None, False, user.places)
        with serving(user):
            assert {name, "workbench"} <= set(user.spd_say("-O").split())
            user.spd_say("Hello")
        assert not user.played_bytes()
        assert (user.folder / "other spoke").exists()

        if is_listed:
            (user.folder / "other spoke").unlink()
            (user.places.voices / "0.voice").write_bytes(b"damaged")
            with serving(user):
                user.spd_say("-o", "workbench", "Hello")
            assert (user.folder / "other spoke").exists()
