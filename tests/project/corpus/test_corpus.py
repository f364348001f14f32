import gzip
import random
import sys

import numpy as np
import pytest

from tests.formats.samples import wav_bytes
from tests.material import shared
from workbench.errors import FileError
from workbench.project.corpus import corpus_signature, scan_corpus, walking
from workbench.project.corpus.notes import without_notes

SECOND = wav_bytes(np.zeros(16000, np.float32), 16000)
XLABEL = "#\n0.25 125 pau\n1.0 125 aa\n"
TWO = {"a1": "Well, hello there.", "a2": "Good night."}


def make(folder, audio, files=None):
    for name, content in (dict.fromkeys(audio.split(), SECOND) | (files or {})).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def texts(listing):
    return {entry.name: entry.text for entry in listing.entries}


def reasons(listing):
    return {note.subject: note.reason for note in listing.skipped}


def phones(entry):
    return [(round(phone.end_s, 4), phone.label) for phone in entry.phones]


LISTS = [
    '( a1 "Well, hello there." )\n(a2 "Good night.")\n',
    "; A comment\n\na1: Well, hello there.\na2:Good night.\n",
    "a1 - Well, hello there.\na2 = Good night.\n",
    "a1 Well, hello there.\nA2   Good night.\n",
    "a1|Well, hello there.|Well, hello there.\na2|Good night.|\n",
    "a1|ann|Well, hello there.\na2|ann|Good night.\n",
    "wavs/a1.wav|Well, hello there.|ann\nwavs/a2.wav|Good night.|ann\n",
    "a1,Well, hello there.\na2,Good night.\n",
    "id,text\na1,Well, hello there.\na2,Good night.\n",
    'My corpus,,\n\nSentence,Notes,File name\n"Well, hello there.",a remark about this take,A1.WAV\nGood night.,,a2\n',
    "1,5;Well, hello there.;C:\\takes\\a1.wav\n2,5;Good night.;C:\\takes\\a2.wav\n",
    "/data/voice/wavs/a1.wav\t1.5\tWell, hello there.\n./wavs/a2.wav\t2.5\tGood night.\n",
]


@pytest.mark.parametrize("content", LISTS)
@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_lists_and_tables(tmp_path, content, pack):
    listing = scan_corpus(make(tmp_path, "wavs/a1.wav wavs/a2.wav", {"list.txt": pack(content)}))
    assert (texts(listing), listing.skipped) == (TWO, ())


@pytest.mark.parametrize("sign", ".)")
def test_a_numbered_script(tmp_path, sign):
    listing = scan_corpus(make(tmp_path, "01.wav 02.wav", {"script.txt": f"1{sign} Well, yes.\n2{sign} No.\n"}))
    assert (texts(listing), listing.skipped) == ({"01": "Well, yes.", "02": "No."}, ())


def test_a_list_whose_name_only_begins_like_paperwork_is_read(tmp_path):
    listing = scan_corpus(make(tmp_path, "a.wav", {"notices.txt": "a: Mind the gap.", "NOTICE-en.txt": "a is ours"}))
    assert (texts(listing), listing.skipped) == ({"a": "Mind the gap."}, ())


def test_the_times_of_a_single_audacity_label_are_not_text(tmp_path):
    listing = scan_corpus(make(tmp_path, "a.wav", {"a.txt": "0.100000\t0.900000\tHello there\n"}))
    assert texts(listing) == {"a": "Hello there"}


def test_ljspeech_prefers_normalised_text_and_keeps_quotes(tmp_path):
    table = 'a|"In 1469|"In fourteen sixty-nine\nb|"Yes"|"Yes"\n'
    listing = scan_corpus(make(tmp_path, "wavs/a.wav wavs/b.wav", {"metadata.csv": table}))
    assert (listing.layout, texts(listing)) == ("LJSpeech", {"a": '"In fourteen sixty-nine', "b": '"Yes"'})


@pytest.mark.parametrize(
    "content",
    ["a:山だ。,ヤマダ。\n", "id\tkana\ttext\na\tヤマダ。\t山だ。\n", "a,山だ。,ヤマダ。\n", "a|山だ。|ヤマダ。\n"],
)
def test_kana_is_what_is_spoken(tmp_path, content):
    (entry,) = scan_corpus(make(tmp_path, "a.wav", {"list.txt": content})).entries
    assert (entry.text, entry.spoken) == ("山だ。", "ヤマダ。")


def test_festvox_working_folders_are_not_the_corpus(tmp_path):
    files = {
        "etc/txt.done.data": '( a "Say \\"вол+ос\\"" )',
        "etc/other.data": '( a "Wrong" )',
        "lab/a.lab": XLABEL,
        "prompt-lab/a.lab": "#\n1.0 125 zz\n",
        "festival/relations/Segment/a.Segment": "#\n1.0 125 zz\n",
    }
    listing = scan_corpus(make(tmp_path, "wav/a.wav prompt-wav/a.wav", files))
    assert (listing.layout, texts(listing)) == ("Festvox", {"a": 'Say "вол+ос"'})
    assert phones(listing.entries[0]) == [(0.25, "pau"), (1.0, "aa")]
    assert list(reasons(listing)) == ["prompt-wav"]


def test_files_beside_the_audio(tmp_path):
    files = {
        "a.lab": "Plain words\nhere.",
        "SA1.TXT": "0 16000 She had it.",
        "SA1.PHN": "0 4000 h#\n4000 16000 sh\n",
        "c.TextGrid": 'File type = "ooTextFile"\nObject class = "TextGrid"\n',
        "c.wav.txt": "10 2000 times",
    }
    listing = scan_corpus(make(tmp_path, "a.wav SA1.WAV c.wav d.wav", files))
    assert texts(listing) == {"SA1": "She had it.", "a": "Plain words here.", "c": "10 2000 times", "d": ""}
    assert [end for end, _ in phones(listing.entries[0])] == [0.25, 1.0]
    assert list(reasons(listing)) == ["c.TextGrid"]


def test_master_label_file(tmp_path):
    master = '#!MLF!#\n"*/a.lab"\n0 2500000 t\n2500000 10000000 aa\n.\n"*/gone.lab"\n0 2500000 t\n.\n'
    listing = scan_corpus(make(tmp_path, "a.wav", {"all.mlf": master}))
    assert phones(listing.entries[0]) == [(0.25, "t"), (1.0, "aa")]
    assert "gone" in reasons(listing)["all.mlf"]


def test_text_never_goes_to_a_namesake_in_another_folder(tmp_path):
    files = {"txt/x/1.txt": "X one", "y/1.txt": "Y one", "txt/x/2.txt": "X two", "list.txt": "1: Which\ny/3: Lost\n"}
    listing = scan_corpus(make(tmp_path, "wav/x/1.wav wav/y/1.wav wav/y/2.wav wav/3.wav", files))
    assert texts(listing) == {"3": "", "x/1": "X one", "y/1": "Y one", "y/2": ""}
    assert "could be x/1 or y/1" in reasons(listing)["list.txt, line 1"]
    assert set(reasons(listing)) == {"txt/x/2.txt", "list.txt, line 1", "list.txt, line 2"}


def test_names_match_across_unicode_forms_and_lost_zeros(tmp_path):
    listing = scan_corpus(make(tmp_path, "cafe\u0301.wav 007.wav", {"t.csv": "Café,Coffee\n7,Bond\n"}))
    assert texts(listing) == {"007": "Bond", "café": "Coffee"}


def test_the_best_copy_is_used(tmp_path):
    files = {"b.wav": wav_bytes(np.zeros(80, np.float32), 8000), "b.g722": b"\xfa" * 80, "c.wma": "x"}
    listing = scan_corpus(make(tmp_path, "wav/a.wav mp3/a.mp3", files))
    assert [entry.audio.name for entry in listing.entries] == ["a.wav", "b.g722"]
    assert set(reasons(listing)) == {"mp3/a.mp3", "b.wav", "c.wma"}


def test_what_is_skipped_says_why(tmp_path):
    files = {"t.txt": "a: One\na: Two\ngone: Three\nb: [beep]\n", "x.txt.gz": b"\x1f\x8bcut", "README.txt": "a is it"}
    listing = scan_corpus(make(tmp_path, "a.wav b.wav ._a.wav .old/c.wav __MACOSX/d.wav", files))
    assert texts(listing) == {"a": "One"}
    assert reasons(listing) == {
        "x.txt.gz": "the gzip data is damaged or cut short",
        "t.txt, line 2": "a second transcript of a; the one in t.txt, line 1 is used",
        "t.txt, line 3": 'no recording is named "gone"',
        "b.wav": "not speech: its transcript is only the note [beep]",
    }


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges")
def test_links_are_followed_once_and_never_upwards(tmp_path):
    corpus = make(tmp_path, "corpus/z/a.wav outside/b.wav unrelated/c.wav") / "corpus"
    links = {"alias": "z", "z/loop": "..", "up": "..", "more": "../outside", "self.wav": "self.wav"}
    for name, target in links.items():
        (corpus / name).symlink_to(target)
    listing = scan_corpus(corpus)
    assert (list(texts(listing)), list(reasons(listing))) == (["more/b", "z/a"], ["self.wav"])


def test_refusals(tmp_path, monkeypatch):
    with pytest.raises(FileError, match="gone"):
        scan_corpus(tmp_path / "gone")
    with pytest.raises(FileError, match="holds no recordings; a corpus is"):
        scan_corpus(tmp_path)
    make(tmp_path, "a.wav b.wav c.wav")
    for limit, word in (("MAX_RECORDINGS", "recordings"), ("MAX_FILES", "files")):
        monkeypatch.setattr(walking, limit, 2)
        with pytest.raises(FileError, match=f"limit of 2 {word}"):
            scan_corpus(tmp_path)


def test_signature_follows_only_what_matters(tmp_path):
    first = corpus_signature(make(tmp_path, "a.wav", {"a.txt": "One"}))
    assert corpus_signature(make(tmp_path, "", {".DS_Store": "x", "photo.png": "x"})) == first
    edited = corpus_signature(make(tmp_path, "", {"a.txt": "One more"}))
    assert len({first, edited, corpus_signature(make(tmp_path, "b.wav"))}) == 3


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("at [@]", "at"),
        ("<s> Well [coughs], yes </s>", "Well, yes"),
        ("Press one. (short tone plays)", "Press one."),
        ('Zed (note: does not say "2")', "Zed"),
        ("(3 seconds of silence)", ""),
        ("[music].", ""),
        ("漢字（かんじ）です（笑）。", "漢字です。"),
        ("The bell (the sound of which he knew) rang", None),
        ("Printers (especially in Venice) copied it", None),
        ("(Nobody came.)", None),
        ("if a < b and c > d", None),
    ],
)
def test_notes_go_and_prose_stays(written, said):
    assert without_notes(written) == (written if said is None else said)


def test_damaged_lists_never_stop_a_scan(tmp_path):
    make(tmp_path, "a1.wav a2.wav spare.wav")
    chance = random.Random(3)
    for _ in range(400):
        data = bytearray(chance.choice(LISTS).encode())
        for _ in range(chance.randint(1, 8)):
            at = chance.randrange(len(data))
            data[at : at + chance.randint(0, 3)] = chance.choices(b',;|\t":()[]/\\.\n \0\xff', k=chance.randint(0, 3))
        (tmp_path / "list.txt").write_bytes(data)
        listing = scan_corpus(tmp_path)
        assert texts(listing)["spare"] == ""
        assert not any("\n" in note.reason for note in listing.skipped)


def test_real_japanese_table():
    listing = scan_corpus(shared("corpora", "japanese_words"))
    assert (len(listing.entries), listing.skipped) == (1298, ())
    assert all(entry.text and entry.spoken for entry in listing.entries)


def test_what_was_assumed_about_a_label_file_is_reported(tmp_path):
    labels = "".join(f"{at * 80}.5 {at * 80 + 80}.5 aa\n" for at in range(12))
    listing = scan_corpus(make(tmp_path, "a1.wav", {"a1.lab": labels}))
    assert len(listing.entries[0].phones) == 12
    assert [note.reason for note in listing.skipped] == ["used, but the times were taken as milliseconds"]
