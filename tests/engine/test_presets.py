import pytest

from workbench.engine.preset import builtin_names, builtin_preset, find_preset, format_preset, parse_preset
from workbench.errors import FileError


@pytest.mark.parametrize("name", builtin_names())
def test_presets_survive_being_written(name):
    assert parse_preset(format_preset(builtin_preset(name)), name) == builtin_preset(name)


def test_a_file_can_build_on_a_builtin_preset(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_bytes('format = 2\r\nbased_on = "default"\r\n[join]\r\nf0 = 3\r\n'.encode("utf-16"))
    assert find_preset(str(path), {}) == builtin_preset("default").changed({"join.f0": 3}).named("mine")


@pytest.mark.parametrize("opening", ["", "format = 1\n"])
def test_in_the_first_format_default_means_plain(opening):
    preset = parse_preset(f'{opening}based_on = "Default"\n[join]\nf0 = 3', "mine")
    assert preset == builtin_preset("plain").changed({"join.f0": 3}).named("mine")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[join]\nspectrom = 1", "did you mean 'join.spectrum'"),
        ("[join]\nf0 = -1", "from 0 to"),
        ("[join]\nf0 = nan", "from 0 to"),
        ("[search]\ncandidates = 2.5", "whole number"),
        ("[units]\nscheme = 'word'", "one of halfphone"),
        ("format = 3", "newer"),
        ("[join", "not valid TOML"),
        ("", "no settings"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, text, cause):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(FileError, match=f"bad.toml: .*{cause}"):
        find_preset(str(tmp_path / "bad.toml"), {})
