"""The second process that fills empty caches, and how two processes share a cache."""

import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

import workbench
from workbench.claims import Claim
from workbench.cli import head_start
from workbench.cli.head_start import ANALYSING, BUILDING, SPEAKING, signatures
from workbench.dsp.kernel_signatures import format_signature, parse_signature

ROOT = Path(__file__).parents[2]
RENEW = "run python -m benchmarks.compiling --write"
LISTED = "workbench.engine.search.viterbi._forward"

SHARED_KERNEL = """
from workbench.dsp.kernel import kernel

@kernel
def double(x):
    return 2 * x

print("ready", flush=True)
input()
print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.mark.parametrize("task", [ANALYSING, BUILDING, SPEAKING])
def test_each_listed_signature_fits_its_kernel(task):
    for line in signatures(task):
        kernel, arguments = parse_signature(line)
        assert len(arguments) == kernel.py_func.__code__.co_argcount, RENEW
        assert format_signature(kernel.py_func, arguments) == line


def test_the_listed_signatures_are_those_that_speaking_uses():
    workbench.load_voice(ROOT / "tests/released/1/whole.voice").say("See me.", preset="default")
    for line in signatures(SPEAKING):
        kernel, arguments = parse_signature(line)
        assert arguments in kernel.signatures, f"{line}: {RENEW}"


@pytest.fixture
def started(monkeypatch):
    started = []
    monkeypatch.setattr(head_start, "core_count", lambda: 2)
    monkeypatch.setattr(head_start, "_second_process", lambda tasks: nullcontext(started.append(tasks)))
    return started


def miss(path, name):
    with Claim(path, name):
        pass


def test_the_second_process_starts_once_and_only_for_a_listed_kernel(started, tmp_path):
    with head_start.head_start(SPEAKING):
        miss(tmp_path / "lock", "workbench.dsp.quantising.codec._encode")
        assert not started
        miss(tmp_path / "lock", LISTED)
        miss(tmp_path / "lock", LISTED)
    assert started == [(SPEAKING,)]


def test_nothing_starts_outside_a_command_or_without_a_cache(started, tmp_path):
    (tmp_path / "blocked").touch()
    with head_start.head_start(SPEAKING):
        miss(tmp_path / "blocked/lock", LISTED)
    miss(tmp_path / "lock", LISTED)
    assert not started


def test_the_second_process_compiles_into_the_cache_and_ends_with_its_parent(tmp_path):
    line = next(line for line in signatures(SPEAKING) if "._advance " in line)
    program = (
        "import threading; from workbench.cli import head_start as h\n"
        f"def lines(task):\n    yield {line!r}\n    print('compiled', flush=True)\n    threading.Event().wait()\n"
        "h.signatures = lines; h.work('speaking')"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], env=environment, text=True, **pipes) as second:
        assert second.stdout.readline() == "compiled\n"
        second.stdin.close()
        assert second.wait(60) == 0
    assert any(tmp_path.glob(f"*/*{parse_signature(line)[0].__name__}*.nbc"))


def test_two_processes_that_need_one_kernel_compile_it_once(tmp_path):
    (tmp_path / "script.py").write_text(SHARED_KERNEL)
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    options = {"env": environment, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    command = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(command, **options) as one, subprocess.Popen(command, **options) as other:
        assert one.stdout.readline() == other.stdout.readline() == "ready\n"
        for process in (one, other):
            process.stdin.write("\n")
        assert sorted([one.stdout.read(), other.stdout.read()]) == ["42 0\n", "42 1\n"]
