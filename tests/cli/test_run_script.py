"""`scripts/run`, in a copy of the checkout whose Python, pip and apt are pretend programs."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a Unix shell")

ROOT = Path(__file__).parents[2]
PROGRAMS = {
    "bin/id": "echo 0",
    "bin/apt-get": 'echo "apt-get $*" >>"$CALLS"',
    "bin/dpkg-query": "echo installed libglib2.0-0t64 libglib2.0-0; echo installed fonts-noto-core",
    ".venv/bin/python": 'echo "python $*" >>"$CALLS"',
    ".venv/bin/workbench": 'pwd -P; printf "%s\\n" "$@"; cat; exit 7',
}


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path / "my checkout"
    shutil.copytree(ROOT / "scripts", root / "scripts")
    shutil.copy(ROOT / "pyproject.toml", root)
    for name, body in PROGRAMS.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"#!/bin/sh\n{body}\n")
        (root / name).chmod(0o755)
    return root


def run(checkout, *arguments):
    """The finished process, and the calls of pip and apt that it made."""
    calls = checkout / "calls"
    calls.write_text("")
    environment = os.environ | {"PATH": f"{checkout / 'bin'}:{os.environ['PATH']}", "CALLS": str(calls)}
    command = [checkout / "scripts" / "run", *arguments]
    done = subprocess.run(command, cwd=checkout.parent, env=environment, input="piped", capture_output=True, text=True)
    return done, calls.read_text()


def test_the_command_gets_the_folder_arguments_and_input_and_gives_the_status(checkout):
    done, _ = run(checkout, "say", "two words", "*")
    assert done.stdout.splitlines() == [str(checkout.parent.resolve()), "say", "two words", "*", "piped"]
    assert done.returncode == 7


def test_pip_runs_once_and_again_when_the_requirements_change(checkout):
    assert "pip install" in run(checkout)[1]
    assert "pip install" not in run(checkout)[1]
    (checkout / "scripts" / "constraints.txt").write_text("numpy==9\n")
    assert "pip install" in run(checkout)[1]


def test_only_missing_packages_are_asked_for_and_a_failure_is_not_retried_at_once(checkout):
    done, calls = run(checkout)
    asked = set(calls.split())
    assert {"libportaudio2", "fonts-noto-cjk"} <= asked
    assert not {"libglib2.0-0", "fonts-dejavu-core", "fonts-ipafont-gothic"} & asked
    assert "Installing system packages: " in done.stderr
    done, calls = run(checkout)
    assert "apt-get" not in calls
    assert "Going on without" in done.stderr
