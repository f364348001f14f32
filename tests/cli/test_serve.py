import os
import re
import signal
import subprocess
import sys
from functools import partial
from types import SimpleNamespace

import pytest

pytest.importorskip("starlette")

from tests.serving.client import connect
from workbench import serving
from workbench.cli.main import main, make_parser
from workbench.cli.serve import chosen_token


def test_only_an_address_that_others_can_reach_gets_a_token_unasked(monkeypatch):
    def token(*arguments):
        return chosen_token(make_parser().parse_args(["serve", "voice", *arguments]))

    monkeypatch.delenv("WORKBENCH_TOKEN", raising=False)
    assert token() == token("--host", "::1") == token("--host", "0.0.0.0", "--no-token") == ""
    assert len({"", token("--host", "0.0.0.0"), token("--host", "0.0.0.0"), token("--host", "studio")}) == 4
    monkeypatch.setenv("WORKBENCH_TOKEN", "from-the-environment")
    assert (token(), token("--token", "typed")) == ("from-the-environment", "typed")


def test_a_missing_extra_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setattr(serving, "find_spec", lambda name: None)
    assert main(["serve", "voice", "--port", "0"]) == 1
    assert "[serve]" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_in_the_middle_of_a_text_ends_cleanly(demo_folder):
    command = [sys.executable, "-m", "workbench", "serve", demo_folder, "--port", "0", "--no-token"]
    # A shell makes its background jobs ignore Ctrl+C, and their children inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, preexec_fn=heed, text=True, **pipes) as process:
        try:
            port = int(re.search(r"http://127.0.0.1:(\d+)/", process.stdout.readline())[1])
            with connect(SimpleNamespace(port=port)) as connection:
                connection.request("POST", "/process", "INPUT_TEXT=" + "Please+hold.+" * 5000)
                assert connection.getresponse().read(4) == b"RIFF"
                process.send_signal(signal.SIGINT)
                assert (process.communicate(timeout=60)[1], process.returncode) == ("", 0)
        finally:
            process.kill()
