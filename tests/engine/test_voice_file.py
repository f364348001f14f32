import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import workbench
from workbench.cli.main import main
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.formats.audio_file import read_audio
from workbench.formats.bundle import read_bundle, write_bundle
from workbench.project.lexicon import set_word
from workbench.project.speaking import export_voice
from workbench.project.utterance import Review

TEXT = "Please enter the Zork. Then wait."


@pytest.mark.parametrize("name", [None, *(name for name in builtin_names() if name != "diphone")])
def test_an_exported_voice_speaks_as_its_project_does(small_project, tmp_path, name):
    set_word(small_project, "zork", "n ah1 m b er0")
    small_project.save("Exclude", replace(small_project.utterance("take_02"), review=Review(left_out=True)))
    export_voice(small_project, tmp_path / "a.voice", builtin_preset(name) if name else None)
    exported, original = workbench.load_voice(tmp_path / "a.voice"), workbench.load_voice(small_project.folder)
    if name == "frames":
        assert len(exported.say(TEXT).samples) == len(original.say(TEXT, preset=name).samples)
    else:
        assert np.array_equal(exported.say(TEXT).samples, original.say(TEXT, preset=name).samples)
    assert len(list(exported.stream(TEXT))) == 2


def test_it_needs_no_project_corpus_or_qt(small_project, small_corpus, tmp_path):
    assert main(["export", str(small_project.folder), "--voice", str(tmp_path / "a.voice"), "--preset", "msvq"]) == 0
    small_project.close()
    for folder in (small_project.folder, small_corpus):
        shutil.rmtree(folder)
    script = "import sys, workbench; sys.modules['PySide6'] = None\n"
    script += "workbench.load_voice('a.voice').say('Hi').save('a.wav')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert read_audio(tmp_path / "a.wav").samples.std() > 0.01
    for preset, lack in (("default", "join features"), ("frames", "frames")):
        with pytest.raises(workbench.WorkbenchError, match=lack):
            workbench.load_voice(tmp_path / "a.voice").say("Hi", preset=preset)


def test_a_damaged_file_is_refused(small_project, tmp_path):
    path, rng = tmp_path / "a.voice", np.random.default_rng(0)
    export_voice(small_project, path, builtin_preset("default"))
    whole = path.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in (3, 9, 17, 300, len(whole) // 2)]
    for data in (b"", b"VWBUNDLE", whole[:100], whole[:-500], rng.bytes(999), *flipped):
        (tmp_path / "b.voice").write_bytes(data)
        with pytest.raises(workbench.WorkbenchError, match=r"b\.voice: (not a voice file|the voice file is damaged)"):
            workbench.load_voice(tmp_path / "b.voice")
    write_bundle(tmp_path / "c.voice", replace(read_bundle(path, "voice", 1), version=2))
    with pytest.raises(workbench.WorkbenchError, match="newer"):
        workbench.load_voice(tmp_path / "c.voice")


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["default", "diphone", "msvq", "frames"])
def test_nonsense_with_right_checksums_gives_speech_or_our_error(small_project, tmp_path, name):
    export_voice(small_project, tmp_path / "a.voice", builtin_preset(name))
    bundle, rng, refused = read_bundle(tmp_path / "a.voice", "voice", 1), np.random.default_rng(0), 0
    for number, (key, array) in enumerate(bundle.arrays.items()):
        if key.startswith("acoustics"):
            continue
        for changed in (
            array[: len(array) // 2],
            rng.permutation(array.ravel()).reshape(array.shape),
            array.astype("<f2"),
        ):
            write_bundle(path := tmp_path / f"{number}.voice", replace(bundle, arrays={**bundle.arrays, key: changed}))
            refused += 1
            with suppress(workbench.WorkbenchError):
                workbench.load_voice(path).say("Hi")
                refused -= 1
        path.unlink()
    assert refused > len(bundle.arrays) // 2
