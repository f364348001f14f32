import pytest

from tests.listening.remote.returning import tiny_project
from workbench.listening.store import ListeningStore


@pytest.fixture
def store(tmp_path):
    with tiny_project(tmp_path) as project:
        yield ListeningStore(project)
