from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from workbench.cli.main import main
from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import builtin_phoneset, format_phoneset, parse_phoneset
from workbench.project.build.importing import import_listing
from workbench.project.build.phone_inventory import covering, detect_language, first_phoneset
from workbench.project.corpus.listing import Entry, Listing
from workbench.project.edit.lexicon import entries, export_lexicon, import_lexicon, remove_word, set_word
from workbench.project.project import Project
from workbench.project.store.catalogue import Automatic, Catalogue, Origin
from workbench.project.store.database import Database
from workbench.speech.labels import Interval
from workbench.speech.phone_symbols import guess_phone
from workbench.speech.segmentation import Segmentation
from workbench.text.espeak.library import is_installed
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.languages.registry import language_named


def entry(text="", labels="", folder=Path()):
    phones = tuple(Interval(at / 10, (at + 1) / 10, label) for at, label in enumerate(labels.split()))
    return Entry("a", folder / "a.wav", text, phones=phones)


@pytest.fixture
def catalogue(tmp_path):
    database = Database(tmp_path / "catalogue.sqlite", create=True)
    yield Catalogue(database)
    database.close()


@pytest.fixture
def project(tmp_path):
    (tmp_path / "corpus").mkdir()
    soundfile.write(tmp_path / "corpus" / "a.wav", np.sin(np.arange(16000) / 9) / 4, 16000)
    (tmp_path / "corpus" / "a.txt").write_text("Hello there.")
    with Project.create(tmp_path / "project", tmp_path / "corpus") as project:
        yield project


@pytest.mark.parametrize(
    ("text", "labels", "language"),
    [
        ("She had your dark suit.", "", "en"),
        ("猫がいる", "", "ja"),
        ("我们今天去学校", "", "cmn" if is_installed() else "none"),
        ("Mañana vamos a comprar zapatos nuevos", "", "none"),
        ("Она читала", "a n aa", "labels"),
        ("", "sil HH AH0 L OW1 spn", "en"),
        ("", "silB k o N n i ch i w a silE", "ja"),
        ("", "k a s a", "none"),
        ("she thinks", "ʃ ˈiː θ ɪ ŋ k s", "en"),
        ("she thinks", "x1 x2 x3", "none"),
    ],
)
def test_detection(text, labels, language):
    assert detect_language([entry(text, labels)]).code == language


def test_a_project_of_an_unknown_language_is_refused_by_name(project):
    assert project.catalogue.setting("language") == "en"
    project.catalogue.set_settings(language="xx")
    project.close()
    with pytest.raises(WorkbenchError, match="project: unknown language 'xx'; the languages are en, ja"):
        Project(project.folder)


def test_an_unreadable_corpus_says_what_to_supply(tmp_path):
    with pytest.raises(WorkbenchError, match="supply a label file"):
        first_phoneset(LABELS_ONLY, [entry("Она читала")], tmp_path)


@pytest.mark.parametrize(
    ("code", "files", "phones"),
    [
        ("en", ["S i: T I N k s"], "sh iy th ih ng k s"),
        ("en", ["h# tcl t ih tcl ch ih kcl <unk>"], "pau t ih ch ih k <unk>"),
        ("ja", ["sil K O N N I CH I"], "pau k o N n i ch i"),
        ("ja", ["silB k I q t e: silE"], "pau k I cl t e e pau"),
        ("none", ["SIL K A1 S A0", "k a s a"], "pau k a s a"),
        ("none", ["S a s A 2 ˈa"], "S a s A 2 a"),
        ("none", ["m a1 m a2 m a4 a"], "m a1 m a2 m a4 a"),
    ],
)
def test_labels_are_stored_as_phones(code, files, phones, catalogue, tmp_path):
    language = language_named(code)
    found = [entry(labels=labels, folder=tmp_path) for labels in files]
    phoneset = parse_phoneset(format_phoneset(first_phoneset(language, found, tmp_path)))
    import_listing(catalogue, tmp_path, Listing("", (found[0],)), language, phoneset)
    assert [label.label for label in catalogue.annotation("a")[0].phones] == phones.split()
    assert covering(language, phoneset, found, tmp_path) == phoneset
    if language is LABELS_ONLY:
        assert set(phoneset.names[1:]) == set(phones.split()) - {"pau"}


def test_labels_with_a_removed_phone_are_made_again(catalogue, tmp_path):
    listing = Listing("", (entry("北", folder=tmp_path),))
    phoneset = first_phoneset(JAPANESE, listing.entries, tmp_path)
    import_listing(catalogue, tmp_path, listing, JAPANESE, phoneset)
    aligned = replace(catalogue.records["a"], origin=Origin.ALIGNED)
    catalogue.update([aligned], automatic={"a": Automatic(Segmentation((0, 5, 9), ("k", "I")))})
    for removed, origin in (("py", Origin.ALIGNED), ("I", Origin.NONE)):
        fewer = replace(phoneset, phones=tuple(phone for phone in phoneset.phones if phone.name != removed))
        import_listing(catalogue, tmp_path, listing, JAPANESE, fewer)
        assert catalogue.records["a"].origin == origin


@pytest.mark.parametrize(
    ("symbol", "features"),
    [
        ("aː", {"kind": "vowel", "long": True, "height": 0}),
        ("uu", {"kind": "vowel", "long": True, "rounded": True}),
        ("t͡ʃ", {"kind": "affricate", "voiced": False}),
        ("dZ", {"kind": "affricate", "voiced": True}),
        ("t'", {"kind": "stop", "palatalised": True}),
        ("ng", {"kind": "nasal", "place": "velar"}),
        ("ã", {"kind": "vowel"}),
        ("spn", {"kind": "unknown"}),
        ("§", {"kind": "unknown"}),
    ],
)
def test_features_from_symbols(symbol, features):
    phone = guess_phone(symbol, builtin_phoneset("en"), is_sampa=True)
    assert {name: getattr(phone, name) for name in features} == features


@pytest.mark.parametrize(("high", "low"), [(1, 3), (3, 1)])
def test_features_from_festvox(high, low, tmp_path):
    (tmp_path / "my_phoneset.scm").write_text(
        "(defPhoneSet my ; a (remark\n((vc + -) (vheight 1 2 3 0) (ctype s f 0) (cvox + - 0) (csoft + - 0))\n"
        f"((i + {high} 0 0 0) (a + {low} 0 0 0) (tt - 0 s - +)))"
    )
    phones = first_phoneset(LABELS_ONLY, [entry(labels="tt i a")], tmp_path)
    assert (phones["i"].height, phones["a"].height) == (1, 0)
    assert (phones["tt"].kind, phones["tt"].voiced, phones["tt"].palatalised) == ("stop", False, True)


def test_a_phone_cannot_also_be_an_alias():
    with pytest.raises(WorkbenchError, match="take it out"):
        parse_phoneset('[phones]\na = {}\nb = {}\n[aliases]\na = "b"')


def test_lexicon_edits_can_be_undone(project):
    set_word(project, "Nginx", "eh1 n jh ih0 n")
    remove_word(project, "NGINX")
    assert (entries(project), project.history.undo_name()) == ({}, "Remove NGINX from lexicon")
    project.history.undo()
    assert entries(project) == {"nginx": "eh1 n . jh ih0 n"}
    with pytest.raises(WorkbenchError, match="not in the lexicon"):
        remove_word(project, "other")


@pytest.mark.parametrize(
    "text",
    [
        ";;; remark\nCAT  K AE1 T\nCAT(2)  K AA1 T\n1,000  JH IY1 # slang\n",
        "word\tphones\ncat\tk ae1 t\t\n\n1,000\tjh iy1",
        '\ufeffcat, k ae1 t\r\n,\r\n"1,000","jh iy1"\r\n',
        'Phones,Word,Note\nk ae1 t,cat,a; b\njh iy1,"1,000",',
        "sep=;\ncat;k ae1 t\n1,000;jh iy1",
    ],
)
@pytest.mark.parametrize("name", ["out.txt", "out.csv"])
def test_lexicon_files(text, name, project, tmp_path):
    (tmp_path / "in.txt").write_bytes(text.encode())
    assert import_lexicon(project, tmp_path / "in.txt") == 2
    export_lexicon(project, tmp_path / name)
    project.history.undo()
    assert not project.lexicon
    import_lexicon(project, tmp_path / name)
    assert entries(project) == {"1,000": "jh iy1", "cat": "k ae1 t"}


def test_a_bad_line_is_named_and_nothing_is_imported(project, tmp_path):
    (tmp_path / "in.txt").write_text("cat k ae1 t\ndog d oo g\n")
    with pytest.raises(WorkbenchError, match="line 2: unknown phone 'oo'"):
        import_lexicon(project, tmp_path / "in.txt")
    assert not project.lexicon


def test_lexicon_command(project, capsys):
    project.close()
    command = ["lexicon", str(project.folder)]
    assert [main([*command, *rest]) for rest in (["cat", "d ao1 g"], [], ["cat", "--remove"], ["cat"])] == [0] * 4
    assert capsys.readouterr().out.splitlines() == ["cat\td ao1 g", "cat\td ao1 g", "Removed cat", "cat\tk ae1 t"]
