"""Kernels under a Numba that differs from ours, with no folder for a cache, and with the compiler switched off."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import workbench

ROOT = Path(__file__).parents[2]

SMALL_KERNEL = """
from workbench.dsp.kernel import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), sum(double.stats.cache_hits.values()))
"""

LANES_KERNEL = """
import numpy as np
from workbench.dsp.lanes import borrowing, implementation, load, total

@borrowing
def summed(values):
    return total(load(values, 1))

print(summed(np.arange(17, dtype=np.float32)), implementation.__name__.split(".")[-1])
"""

# A real Numba would agree with itself, so these changes show only to our code.
CHANGED_FOR_US = """
import sys, numba

def change(owner, name, replacement):
    real = getattr(owner, name)
    def either(*arguments, **options):
        is_ours = sys._getframe(1).f_globals.get("__name__", "").startswith("workbench")
        return (replacement if is_ours else real)(*arguments, **options)
    setattr(owner, name, either)

def hide(module):
    import builtins
    real = builtins.__import__
    def refuse(name, *arguments):
        if name == module:
            raise ImportError(name)
        return real(name, *arguments)
    change(builtins, "__import__", refuse)
"""


@pytest.fixture
def run(tmp_path):
    def run(source, *arguments, **variables):
        (tmp_path / "script.py").write_text(source)
        usual = {"PYTHONPATH": ROOT, "NUMBA_CACHE_DIR": tmp_path / "numba", "NUMBA_DISABLE_JIT": 0}
        environment = os.environ | {name: str(value) for name, value in (usual | variables).items()}
        command = [sys.executable, tmp_path / "script.py", *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done

    return run


@pytest.mark.parametrize(
    "difference",
    [
        "hide('numba.core.runtime')",
        "change(numba.core.caching.Cache, '_load_overload', lambda self, one, two, three: None)",
        "change(numba.core.dispatcher.Dispatcher, '__getattribute__', lambda self, name: object().missing"
        " if name == '_cache' else object.__getattribute__(self, name))",
    ],
    ids=["a module is gone", "a signature has changed", "an attribute is gone"],
)
def test_the_cache_still_works_when_its_private_parts_differ(run, difference):
    source = CHANGED_FOR_US + difference + SMALL_KERNEL
    assert [run(source).stdout.split() for _ in range(2)] == [["42", "0"], ["42", "1"]]


@pytest.mark.parametrize(
    "difference",
    [
        "hide('numba.core')",
        "change(numba.core.cgutils, 'get_or_insert_function', lambda: None)",
        "del numba.core.cpu._options_mixin._nrt",
        "from llvmlite.ir import IRBuilder; change(IRBuilder, 'fsub', IRBuilder.fadd); "
        "change(IRBuilder, 'fmul', IRBuilder.fadd)",
    ],
    ids=["a module is gone", "a function raises when used", "an option is gone", "the answer is wrong"],
)
def test_lanes_fall_back_to_plain_code_and_say_so(run, difference):
    done = run(CHANGED_FOR_US + difference + LANES_KERNEL)
    assert done.stdout.split() == ["136.0", "plain"]
    assert "slower code is used" in done.stderr


@pytest.mark.parametrize("has_user_cache", [True, False])
def test_with_no_folder_for_numba_the_user_cache_is_used_or_none(run, tmp_path, has_user_cache):
    # A file in a folder's place stops even root from writing there.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    variables = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], blocked)
    variables["WORKBENCH_CACHE"] = tmp_path / "ours" if has_user_cache else blocked
    assert run(SMALL_KERNEL, **variables).stdout.split() == ["42", "0"]
    assert run(SMALL_KERNEL, **variables).stdout.split() == ["42", "1" if has_user_cache else "0"]
    assert any(tmp_path.glob("ours/kernels/*/*.nbi")) == has_user_cache


SPEAK = """
import sys, warnings, numpy, workbench
warnings.simplefilter("error", RuntimeWarning)
numpy.save(sys.argv[2], workbench.load_voice(sys.argv[1]).say("See me.").samples)
"""


# The frames voice is left out, because many of its frames tie and rounding decides among them.
@pytest.mark.parametrize("name", ["whole", "msvq", "diphone"])
def test_a_voice_says_the_same_with_the_compiler_off(run, tmp_path, name):
    voice = ROOT / f"tests/released/1/{name}.voice"
    run(SPEAK, voice, tmp_path / "said.npy", NUMBA_DISABLE_JIT=1)
    compiled = workbench.load_voice(voice).say("See me.").samples
    np.testing.assert_allclose(np.load(tmp_path / "said.npy"), compiled, atol=1e-4 * np.abs(compiled).max())
