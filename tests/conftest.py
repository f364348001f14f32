import os
import shutil
import subprocess
import sys

import filelock
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_configure(config):
    """Each process gets a screen of its own: windows that shared one would take the keyboard from each other."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if sys.platform == "linux" and shutil.which("Xvfb"):
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1200x24", "-noreset", "-nolisten", "tcp"]
        server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        config.add_cleanup(lambda: (server.terminate(), server.communicate()))
        if number := server.stdout.readline().strip():
            os.environ.update(DISPLAY=f":{number}", QT_QPA_PLATFORM="xcb")


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory):
    """One folder for all of a run's worker processes."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base


@pytest.fixture(scope="session", autouse=True)
def private_cache(common_folder):
    os.environ.setdefault("WORKBENCH_CACHE", str(common_folder / "cache"))


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("WORKBENCH_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(scope="session")
def demo_folder(common_folder):
    """The demo project, built once. Tests must not change it."""
    from workbench.project.demo import create_demo, demo_is_installed

    if not demo_is_installed():
        pytest.skip("needs the Debian packages asterisk-core-sounds-en and asterisk-core-sounds-en-g722")
    with filelock.FileLock(common_folder / "demo.lock"), create_demo(common_folder / "demo") as project:
        project.voice()
    return common_folder / "demo"


@pytest.fixture(scope="session")
def voice(demo_folder):
    from workbench.project.project import Project

    with Project(demo_folder, read_only=True) as project:
        return project.voice()


@pytest.fixture
def project_folder(demo_folder, tmp_path):
    """A copy of the demo project to change."""
    yield shutil.copytree(demo_folder, tmp_path / "demo")
    shutil.rmtree(tmp_path / "demo", ignore_errors=True)


@pytest.fixture
def project(project_folder):
    from workbench.project.project import Project

    with Project(project_folder) as opened:
        yield opened


@pytest.fixture(scope="session")
def small_corpus_original(demo_folder, tmp_path_factory):
    """Thirty of the demo's recordings in Festvox layout, with the labels that the aligner gave them."""
    from workbench.formats.sound.wav_file import write_wav
    from workbench.project.project import Project

    folder, prompts = tmp_path_factory.mktemp("festvox"), []
    for part in ("etc", "lab"):
        (folder / part).mkdir()
    with Project(demo_folder, read_only=True) as project:
        usable = [record for record in project.catalogue.records.values() if record.origin and '"' not in record.text]
        for number, record in enumerate(
            [record for record in usable if 40_000 < record.sample_count < 70_000][::3][:30]
        ):
            utterance, name = project.utterance(record.name), f"take_{number:02d}"
            write_wav(folder / "wav" / f"{name}.wav", utterance.samples(), utterance.rate)
            lines = [
                f"{label.end_s:.5f} 125 {label.label}\n" for label in utterance.labels.tier(utterance.rate).intervals
            ]
            (folder / "lab" / f"{name}.lab").write_text("#\n" + "".join(lines))
            prompts.append(f'( {name} "{record.text}" )\n')
    (folder / "etc" / "txt.done.data").write_text("".join(prompts))
    return folder


@pytest.fixture
def small_corpus(small_corpus_original, tmp_path):
    return shutil.copytree(small_corpus_original, tmp_path / "コーパス one")


@pytest.fixture
def small_project(small_corpus, tmp_path):
    from workbench.project.project import Project

    with Project.create(tmp_path / "声 project", small_corpus) as project:
        project.build()
        yield project


@pytest.fixture(scope="session")
def built_small_project(small_corpus_original, tmp_path_factory):
    """The same as `small_project`, built once. Tests must not change it."""
    from workbench.project.project import Project

    with Project.create(tmp_path_factory.mktemp("small") / "project", small_corpus_original) as project:
        project.build()
        yield project
