import os
import signal
import sys
import threading

import pytest
import soundfile

from workbench import workers
from workbench.errors import FileError
from workbench.progress import silent
from workbench.project.corpus import ahead
from workbench.project.corpus_choices import DETECTED, CorpusChoices
from workbench.project.project import Project
from workbench.workers import begun, in_processes, workers_allowed

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are used only on Linux")
ITEMS = range(50)


@pytest.fixture
def allowed(monkeypatch):
    """Workers start even on one core, and beside the idle threads that other tests leave."""
    monkeypatch.setattr(workers, "core_count", lambda: 2)
    monkeypatch.setattr(workers.threading, "enumerate", lambda: [threading.current_thread()])
    with workers_allowed():
        yield


def makers():
    return set(in_processes(lambda _: os.getpid(), ITEMS, "", silent))


def test_results_come_in_order_from_several_processes(allowed):
    reports = []
    results = list(in_processes(lambda item: (item, os.getpid()), ITEMS, "", lambda *report: reports.append(report)))
    assert [item for item, _ in results] == list(ITEMS)
    assert len({pid for _, pid in results} - {os.getpid()}) == 2
    assert [done for _, done, _ in reports] == list(range(51))


def test_nothing_is_forked_unless_it_is_allowed():
    assert makers() == {os.getpid()}


def test_nothing_is_forked_beside_another_thread():
    finished = threading.Event()
    threading.Thread(target=finished.wait).start()
    try:
        with workers_allowed():
            assert makers() == {os.getpid()}
    finally:
        finished.set()


def test_an_error_is_raised_as_it_is_without_workers(allowed, tmp_path):
    def work(item):
        if item == 30:
            raise FileError(tmp_path, "damaged")

    with pytest.raises(FileError, match="damaged"):
        list(in_processes(work, ITEMS, "", silent))


def test_the_share_of_a_killed_worker_is_still_done(allowed):
    parent = os.getpid()

    def work(item):
        if item == 7 and os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        return item

    assert list(in_processes(work, ITEMS, "", silent)) == list(ITEMS)


def test_no_worker_outlives_its_block(allowed):
    with begun(lambda _: (os.getpid(), bytes(2**21)), ITEMS) as results:
        pid, _ = next(results)
        os.kill(pid, 0)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_workers_build_the_same_voice_without_the_database(small_corpus, tmp_path, allowed, monkeypatch):
    monkeypatch.setattr("workbench.project.build.assembly._MOST_FITTED", 15)
    monkeypatch.setattr("workbench.project.recordings.utterances._MOST_REMEMBERED", 5)
    for path in sorted(small_corpus.glob("lab/*"))[:10]:
        path.unlink()
    parent, misuse, made = os.getpid(), tmp_path / "a worker used the database", []
    for fewest in (1000, 2):
        monkeypatch.setattr(workers, "FEWEST_ITEMS", fewest)
        monkeypatch.setattr("workbench.project.recordings.conditions.FEWEST_ITEMS", fewest)
        with Project.create(tmp_path / str(fewest), small_corpus) as project:
            project.database._connection.set_trace_callback(lambda _: os.getpid() == parent or misuse.touch())
            columns = project.build().units.columns().values()
            made.append((project.suspects(), [column.tobytes() for column in columns]))
    assert not misuse.exists()
    assert made[0] == made[1]


@pytest.fixture
def corpus(tmp_path):
    for name in "ab":
        soundfile.write(tmp_path / f"{name}.wav", [0.0] * 1600, 16000)
        (tmp_path / f"{name}.lab").write_text("#\n0.05 125 pau\n0.1 125 aa\n")
    return tmp_path.resolve()


@pytest.mark.parametrize(
    ("longest_s", "asked", "is_read_again"),
    [(600, DETECTED, False), (-1, DETECTED, True), (600, CorpusChoices(encoding="cp1252"), True)],
)
def test_a_corpus_that_was_read_ahead_is_read_again_only_if_need_be(
    allowed, corpus, monkeypatch, longest_s, asked, is_read_again
):
    monkeypatch.setattr(ahead, "_LONGEST_S", longest_s)
    stages = []
    with ahead.scanning_ahead(corpus, DETECTED):
        found = ahead.listing_and_signature(corpus, lambda stage, *_: stages.append(stage), asked)
    assert bool(stages) == is_read_again
    assert found == ahead.listing_and_signature(corpus, silent, asked)
    assert [phone.label for phone in found[0].entries[0].phones] == ["pau", "aa"]


def test_a_corpus_that_cannot_be_read_ahead_gives_its_usual_error(allowed, tmp_path):
    with ahead.scanning_ahead(tmp_path, DETECTED), pytest.raises(FileError):
        ahead.listing_and_signature(tmp_path, silent, DETECTED)
