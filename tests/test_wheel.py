"""The wheel, installed away from the checkout, builds a voice, speaks and opens the window."""

import os
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import workbench
from workbench.formats.sound.audio_file import read_audio

ROOT = Path(__file__).parents[1]
SESSION = """
import sys

EXTRAS = "starlette", "uvicorn", "haqumei", "espeakng_loader"
sys.modules.update(dict.fromkeys(EXTRAS))

from contextlib import redirect_stderr
from importlib.metadata import distribution
from io import StringIO
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import workbench
from workbench.ui.shell.window import MainWindow

assert Path(workbench.__file__).is_relative_to(Path.cwd()), workbench.__file__
main = distribution("voice-workbench").entry_points["workbench"].load()
assert main(["new", "voice", "--corpus", sys.argv[1]]) == main(["build", "voice"]) == 0
assert main(["say", "voice", "Please enter your number.", "-o", "said.wav"]) == 0
for command in (["serve", "voice"], ["listening", "serve", "voice", "trial"]):
    with redirect_stderr(StringIO()) as complaint:
        assert main([*command, "--port", "0"]) == 1
    assert 'pip install "voice-workbench[serve]"' in complaint.getvalue()


def close_once_open(window):
    if window.view:
        print("opened", window.windowTitle())
        window.close()
        QApplication.quit()
    else:
        QTimer.singleShot(50, lambda: close_once_open(window))


start = MainWindow.start
MainWindow.start = lambda window, path: (start(window, path), close_once_open(window))
sys.exit(main(["open", "voice"]))
"""


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def files_under(folder):
    paths = (path for path in (ROOT / folder).rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(ROOT).as_posix() for path in paths if not path.name.startswith(".")}


def test_it_holds_the_package_its_resources_and_the_manual_and_no_more(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == files_under("workbench") | {
        f"workbench/{name}" for name in files_under("resources") | files_under("docs")
    }


def test_the_extra_all_brings_the_server_and_the_base_install_does_not(wheel):
    (metadata,) = distributions(path=[str(wheel)])
    requirements = [Requirement(line) for line in metadata.requires]

    def brought_by(extra):
        return {each.name for each in requirements if not each.marker or each.marker.evaluate({"extra": extra})}

    assert brought_by("all") - brought_by("") >= {"starlette", "uvicorn", "espeakng-loader"}


def lend_compiled_kernels(package):
    """Compiling them again would take a minute. Numba trusts its cache if the source's date and size are the same."""
    original = Path(workbench.__file__).parent
    for source in package.rglob("*.py"):
        twin = original / source.relative_to(package)
        if twin.read_bytes() == source.read_bytes():
            shutil.copystat(twin, source)
            (source.parent / "__pycache__").mkdir(exist_ok=True)
            for compiled in twin.parent.glob(f"__pycache__/{twin.stem}.*.nb[ic]"):
                shutil.copy(compiled, source.parent / "__pycache__")


def test_installed_without_extras_it_builds_speaks_and_opens_the_window(wheel, small_corpus, tmp_path):
    target = tmp_path / "site packages"
    python("-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "--target", target, wheel)
    lend_compiled_kernels(target / "workbench")
    environment = os.environ | {"PYTHONPATH": str(target), "QT_QPA_PLATFORM": "offscreen"}
    assert "opened voice" in python("-c", SESSION, small_corpus, cwd=tmp_path, env=environment)
    assert read_audio(tmp_path / "said.wav").samples.std() > 0.02
    assert not (Path(os.environ["WORKBENCH_HOME"]) / "workbench.log").exists()
