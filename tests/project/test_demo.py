import gzip

import pytest

from workbench.errors import WorkbenchError
from workbench.project import demo
from workbench.project.project import Project

needs_demo = pytest.mark.skipif(not demo.demo_is_installed(), reason="needs the demo corpus")


@pytest.fixture
def small_demo(tmp_path, monkeypatch):
    monkeypatch.setattr(demo, "DEMO_AUDIO", tmp_path / "sounds")
    monkeypatch.setattr(demo, "DEMO_TRANSCRIPTS", tmp_path / "sounds.txt.gz")
    demo.DEMO_AUDIO.mkdir()
    (demo.DEMO_AUDIO / "hello.g722").write_bytes(b"\xfa" * 800)
    demo.DEMO_TRANSCRIPTS.write_bytes(gzip.compress(b"hello: Hello.\n"))


@needs_demo
def test_the_real_corpus_comes_in_without_its_notes(tmp_path):
    with demo.create_demo(tmp_path / "demo") as project:
        texts = {name: record.text for name, record in project.catalogue.records.items()}
    assert len(texts) > 500
    assert (texts["letters/at"], texts["spy-iax2"]) == ("at", "IAX")
    assert not {"beep", "silence/1", "tt-monkeys", "confbridge-join"} & texts.keys()


def test_it_opens_again_and_remembers_its_sources(tmp_path, small_demo):
    demo.create_demo(tmp_path / "demo").close()
    with demo.create_demo(tmp_path / "demo") as project:
        assert project.catalogue.setting("credit") == demo.DEMO_CREDIT
        assert project.catalogue.setting("transcripts") == str(demo.DEMO_TRANSCRIPTS)


def test_another_project_is_left_alone(tmp_path, small_demo):
    Project.create(tmp_path / "mine", demo.DEMO_AUDIO, "en").close()
    with pytest.raises(WorkbenchError, match="another project"):
        demo.create_demo(tmp_path / "mine")


def test_what_is_missing_is_named(tmp_path, small_demo):
    demo.DEMO_TRANSCRIPTS.unlink()
    assert not demo.demo_is_installed()
    with pytest.raises(WorkbenchError, match="Docker"):
        demo.create_demo(tmp_path / "demo")
    (demo.DEMO_AUDIO / "hello.g722").unlink()
    with pytest.raises(WorkbenchError, match="asterisk-core-sounds-en and asterisk-core-sounds-en-g722"):
        demo.create_demo(tmp_path / "demo")
    assert not (tmp_path / "demo").exists()
