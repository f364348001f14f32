"""Installing and removing leave the user's configuration as it was."""

import pytest

from workbench.errors import WorkbenchError
from workbench.project.loaded_voice import export_voice
from workbench.speechd import configuration, installing
from workbench.speechd.configuration import Places


@pytest.fixture(scope="module")
def voice_file(built_small_project, tmp_path_factory):
    path = tmp_path_factory.mktemp("voices") / "My voice.voice"
    export_voice(built_small_project, path, None)
    return path


@pytest.fixture
def places(tmp_path):
    (tmp_path / "etc").mkdir()
    (tmp_path / "etc/speechd.conf").write_text('#AddModule "a" "sd_a" "a.conf"\nInclude "more/*.conf"\n')
    return Places(tmp_path / "home/.config", tmp_path / "home/.local/share", tmp_path / "etc")


def write(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def contents(folder):
    return {path: path.is_file() and (path.read_bytes(), path.stat().st_mode) for path in folder.rglob("*")}


@pytest.mark.parametrize("is_default", [False, True])
@pytest.mark.parametrize("before", [None, b"", b'# caf\xe9\r\naddmodule "a" "sd_a" ""\r\nDefaultModule a'])
def test_removing_restores_everything(voice_file, places, tmp_path, before, is_default):
    if before is not None:
        write(places.user_file, before)
        places.user_file.chmod(0o600)
    original = contents(tmp_path)
    for _ in range(2):
        assert installing.install([voice_file], None, is_default, places) == [("My-voice", "en")]
    text = places.user_file.read_bytes() if places.user_file.exists() else b""
    assert text.count(b'AddModule "workbench"') == bool(before)
    assert text.count(b"DefaultModule workbench") == is_default
    assert installing.remove(places)
    assert contents(tmp_path) == original
    assert not installing.remove(places)


def test_modules_that_the_system_lists_are_kept(places):
    write(places.system_folder / "more/a.conf", b'AddModule "a" "sd_a" ""\n')
    text = configuration.configured(places, False)
    assert text.index(f'Include "{places.system_file}"') < text.index('AddModule "workbench"')


def test_later_edits_and_a_link_survive(places, tmp_path):
    write(tmp_path / "dotfiles/speechd.conf", b"DefaultRate 10")
    places.user_file.parent.mkdir(parents=True)
    places.user_file.symlink_to(tmp_path / "dotfiles/speechd.conf")
    configuration.store(places, configuration.configured(places, True) + "DefaultPitch 5\n")
    installing.remove(places)
    assert places.user_file.is_symlink()
    assert places.user_file.read_text() == "DefaultRate 10\nDefaultPitch 5\n"


def test_a_failed_install_changes_nothing(voice_file, places, tmp_path):
    write(tmp_path / "bad.voice", b"not a voice")
    for _ in ("on a clean home", "over an earlier install"):
        original = contents(tmp_path)
        with pytest.raises(WorkbenchError, match=r"bad\.voice"):
            installing.install([voice_file, tmp_path / "bad.voice"], None, True, places)
        assert contents(tmp_path) == original
        installing.install([voice_file], None, False, places)
