import csv
import io
import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from tests.formats.samples import wav_bytes
from tests.project.corpus.test_corpus import TWO, make, reasons, texts
from workbench.errors import FileError
from workbench.progress import silent
from workbench.project.build.building import take_in_changes
from workbench.project.corpus import scan_corpus
from workbench.project.corpus_choices import CorpusChoices
from workbench.project.project import Project
from workbench.project.store.corpus_place import CorpusPlace
from workbench.project.store.phoneset_copy import PHONESET_FILE

PAIR = "wavs/a1.wav wavs/a2.wav"
ONE, OTHER = TWO.values()
TAKE = wav_bytes(np.zeros(80000, np.float32), 16000)


def scan(folder, **choices):
    return scan_corpus(folder, choices=CorpusChoices(**choices))


def spans(listing):
    return [(entry.stretch and (entry.stretch.start_s, entry.stretch.end_s), entry.text) for entry in listing.entries]


def json_lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize(
    "words", [(ONE, OTHER), ("Да, это он.", "Уже ночь."), ("你好。", "晚安。"), ("Sabahın xeyir, əmi.", "Gecən xeyrə.")]
)
@pytest.mark.parametrize(
    "beside",
    [
        ("{W EH1 L HH AH0 L OW1 DH EH1 R}", "{G UH1 D N AY1 T}"),
        ("sil w eh l hh ah l ow dh eh r sil", "sil g uh d n ay t sil"),
        ("wˈɛl, həlˈoʊ ðˈɛɹ, həlˈoʊ.", "ɡˈʊd nˈaɪt tə jˈuː."),
        ("wɛl həloʊ ðɛɹ, həloʊ ðɛɹ", "ɡʊd naɪt ɡʊd naɪt"),
        ("ni3 hao3 ni3 hao3 shang4", "wan3 an1 wan3 an1 shang4"),
        ("Alexandra Featherstonehaugh",) * 2,
        ("山田太郎",) * 2,
        ("123456", "7890"),
        ("session_2020_01_take_one", "session_2020_02_take_two"),
    ],
)
def test_words_go_before_other_columns(tmp_path, words, beside, is_first):
    rows = zip(TWO, *((words, beside) if is_first else (beside, words)), strict=True)
    listing = scan(make(tmp_path, PAIR, {"train.txt": "\n".join(map("|".join, rows))}))
    assert tuple(texts(listing).values()) == words


def test_a_column_headed_text_gives_way_if_it_holds_phones(tmp_path):
    table = f"id\ttext\tsource\na1\tW EH1 L HH AH0\t{ONE}\na2\tG UH1 D N AY1 T\t{OTHER}\n"
    assert texts(scan(make(tmp_path, PAIR, {"list.tsv": table}))) == TWO


def test_another_column_and_another_file_can_be_chosen(tmp_path):
    files = {"metadata.csv": f"id,text,old\na1,Hi,One\na2,{OTHER},Two\n", "b/old.txt": "a1 Uno\n", "a2.txt": OTHER}
    found = scan(make(tmp_path, PAIR, files))
    assert (found.understood.transcripts.used, found.understood.column.used) == ("metadata.csv", "text")
    assert [(each.value, each.detail) for each in found.understood.column.others] == [("old", "One")]
    assert [each.value for each in found.understood.transcripts.others] == ["b/old.txt"]
    assert "1 of its lines differ" in reasons(found)["b/old.txt"]
    assert texts(scan(tmp_path, column="OLD"))["a1"] == texts(scan(tmp_path, column="3"))["a1"] == "One"
    assert texts(scan(tmp_path, transcripts=Path("metadata.csv"), column="old")) == {"a1": "One", "a2": "Two"}
    assert texts(scan(tmp_path, transcripts=Path("b/old.txt"))) == {"a1": "Uno", "a2": OTHER}
    with pytest.raises(FileError, match=r'no column "new".*text, old'):
        scan(tmp_path, column="new")


@pytest.mark.parametrize("content", ["a1 3.25\na2 1.5\n", "clip,duration[ms]\na1,3250\na2,1500\n", "a1 p_1\na2 p_2\n"])
def test_numbers_and_codes_are_never_taken_for_text(tmp_path, content):
    listing = scan(make(tmp_path, PAIR, {"metadata.csv": content}))
    assert set(texts(listing).values()) == {""}
    assert "not words" in reasons(listing)["metadata.csv"]


def test_phones_are_the_text_only_if_there_is_nothing_better(tmp_path):
    listing = scan(make(tmp_path, PAIR, {"metadata.csv": "a1|w eh l hh ah\na2|g uh d n ay t\n"}))
    assert reasons(listing) == {"metadata.csv": "used, but its text looks like phones"}
    assert texts(scan(make(tmp_path, "", {"z.txt": f"a1|{ONE}\na2|{OTHER}"}))) == TWO


@pytest.mark.parametrize("line", ["{}|{}", "wavs/{}.wav|{}|ann", "{}: {}", "{} {}"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_lines_typed_into_one_spreadsheet_column(tmp_path, line, quoting):
    said, saved = {"a1": 'Well, "hello".', "a2": OTHER}, io.StringIO()
    csv.writer(saved, quoting=quoting).writerows([line.format(*pair)] for pair in said.items())
    assert texts(scan(make(tmp_path, PAIR, {"metadata.csv": saved.getvalue()}))) == said


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("m.csv", f"a1|{ONE}\na2|{OTHER},\n"),
        (
            "m.json",
            json_lines(*({"audio_filepath": f"/x/{n}.wav", "duration": 1.0, "text": t} for n, t in TWO.items())),
        ),
        ("m.jsonl", json_lines(*({"audio": {"path": f"wavs/{n}.wav"}, "sentence": t} for n, t in TWO.items()))),
        ("m.txt", json_lines(*({"file_name": n, "offset": 0, "duration": 1, "text": t} for n, t in TWO.items()))),
        ("m.json", json.dumps([{"wav": n, "phonemes": "w eh l " * 9, "line": t} for n, t in TWO.items()], indent=1)),
        ("m.json", json.dumps({"version": 2, "data": [{"path": n, "text": t} for n, t in TWO.items()]})),
        ("m.json", json.dumps({n: {"wav": f"{{root}}/{n}.wav", "words": t} for n, t in TWO.items()})),
        ("m.json", json.dumps({"path": list(TWO), "text": list(TWO.values())})),
        ("m.json", json.dumps(list(TWO.items()))),
        ("m.json", json.dumps(TWO)),
        ("m.csv", f"a1,{ONE},1.5\na2,{OTHER},2.5\n"),
        ("m.csv", f"id,text,speaker\na1,{ONE},ann\na2,{OTHER},ann\n"),
        ("m.txt", f"a1 1.5 {ONE}\na2 2.5 {OTHER}\n"),
        ("m.txt", f"a1 1.5 2.5 {ONE}\na2 4.0 5.0 {OTHER}\n"),
        ("m.json", f'// Typed by hand\n{{"a1": "{ONE}",\n"a2": "{OTHER}",\n}}'),
        ("m.csv", f"audio_file|text|speaker_name\nwavs/a1.wav|{ONE}|ann\nwavs/a2.wav|{OTHER}|ann\n"),
        ("m.tsv", f"file\tstart\tend\ttext\na1\t61.5\t62.5\t{ONE}\na2\t70\t71\t{OTHER}\n"),
        ("etc/m_train.transcription", f"<s> {ONE} </s> (a1)\n{OTHER} (wavs/a2)\n"),
    ],
)
def test_manifests_and_other_scripts(tmp_path, name, content):
    listing = scan(make(tmp_path, PAIR, {name: content}))
    assert (texts(listing), listing.skipped) == (TWO, ())


def test_json_beside_each_recording(tmp_path):
    assert texts(scan(make(tmp_path, PAIR, {f"wavs/{n}.json": json.dumps({"text": t}) for n, t in TWO.items()}))) == TWO


def test_damaged_json_loses_only_its_line(tmp_path):
    files = {"m.jsonl": '{"path": "a1", "te\n{"path": "a2", "text": "Two"}\n', "n.json": "[{", "o.json": "[" * 10**5}
    listing = scan(make(tmp_path, PAIR, files))
    assert texts(listing) == {"a1": "", "a2": "Two"}
    assert set(reasons(listing)) == {"m.jsonl, line 1", "n.json", "o.json"}


def test_offsets_in_a_manifest_cut_a_recording(tmp_path):
    rows = [(0, 2, "One"), (2.5, 1, "Two"), (9, 1, "Late"), (4, 0, "Empty")]
    manifest = json_lines(*({"audio_filepath": "take.wav", "offset": o, "duration": d, "text": t} for o, d, t in rows))
    listing = scan(make(tmp_path, "", {"take.wav": TAKE, "manifest.json": manifest}))
    assert spans(listing) == [((0, 2), "One"), ((2.5, 3.5), "Two")]
    assert set(reasons(listing)) == {"manifest.json, line 3", "manifest.json, line 4"}
    assert texts(scan(tmp_path, whole_files=True)) == {"take": ""}


def test_a_kaldi_folder(tmp_path):
    files = {
        "wavs/take.wav": TAKE,
        "data/train/wav.scp": "r wavs/take.wav\n",
        "data/train/segments": "u1 r 0.5 1.5\nu2 r 2 3\nu3 r 3.5 -1\n",
        "data/train/text": "u1 One\nu2 Two\nu3 Three\nu4 Four\n",
        "data/train/utt2spk": "u1 ann\nu2 bob\nu3 ann\n",
    }
    listing = scan(make(tmp_path, "", files))
    assert (listing.layout, spans(listing)) == ("Kaldi", [((0.5, 1.5), "One"), ((3.5, 5), "Three")])
    assert set(reasons(listing)) == {"2 speakers", "data/train/text, line 4"}
    assert spans(scan(tmp_path, speaker="Bob")) == [((2, 3), "Two")]


def test_a_stretch_in_which_another_speaker_talks_is_left_out(tmp_path):
    table = "file,start_ms,end_ms,speaker,text\ntake,0,1000,ann,One\ntake,2000,4000,Ann,Two\ntake,3000,5000,bob,Hm\n"
    assert spans(scan(make(tmp_path, "", {"take.wav": TAKE, "lines.csv": table}))) == [((0, 1), "One")]


def test_kaldi_utterances_that_are_already_cut(tmp_path):
    files = {"wav.scp": "r fetch r |\n", "segments": "a1 r 7 8\n", "text": f"a1 {ONE}\na2 {OTHER}\n"}
    assert texts(scan(make(tmp_path, PAIR, files))) == TWO


def test_kaldi_runs_no_command_and_stays_in_the_corpus(tmp_path):
    make(tmp_path, "outside.wav")
    sources = [f"touch {tmp_path}/ran |", "flac -c -d -s a1.flac |", "sox a2.wav -t wav - trim 1 |", "../outside.wav"]
    files = {
        "wav.scp": "".join(f"u{at} {source}\n" for at, source in enumerate(sources)),
        "text": "u0 Zero\nu1 One\nu2 Two\nu3 Three\n",
    }
    listing = scan(make(tmp_path / "corpus", PAIR, files))
    assert texts(listing) == {"a1": "One", "a2": ""}
    assert ["never run" in reasons(listing)[f"text, line {line}"] for line in (1, 3, 4)] == [True, True, False]
    assert not (tmp_path / "ran").exists()


def test_common_voice(tmp_path):
    def table(*rows):
        return "client_id\tpath\tsentence\tup_votes\n" + "".join(f"{c * 64}\t{n}.mp3\tSay {n}.\t2\n" for c, n in rows)

    files = {
        "validated.tsv": table("bc", "ad", "ae"),
        "train.tsv": table("ad"),
        "invalidated.tsv": table("af", "ag", "ah", "ai"),
        "clip_durations.tsv": "clip\tduration[ms]\n" + "".join(f"{name}.mp3\t1000\n" for name in "cdefghi"),
    }
    listing = scan(make(tmp_path, " ".join(f"clips/{name}.wav" for name in "cdefghi"), files))
    assert (listing.layout, texts(listing)) == ("Common Voice", {"d": "Say d.", "e": "Say e."})
    assert set(reasons(listing)) == {"2 speakers", *files} - {"validated.tsv"}
    assert texts(scan(tmp_path, speaker="bbbb")) == {"c": "Say c."}
    assert len(scan(tmp_path, whole_files=True).entries) == 7
    with pytest.raises(FileError, match='no speaker "zoe"; it has aaa'):
        scan(tmp_path, speaker="zoe")


def test_one_microphone_is_used(tmp_path):
    audio = " ".join(f"wav48/p9/p9_00{number}_mic{microphone}.wav" for number in (1, 2) for microphone in (1, 2))
    listing = scan(make(tmp_path, audio, {"txt/p9/p9_001.txt": "One", "txt/p9/p9_002.txt": "Two"}))
    assert texts(listing) == {"wav48/p9/p9_001_mic1": "One", "wav48/p9/p9_002_mic1": "Two"}
    assert reasons(listing)["2 microphones"].startswith("mic1 (2 utterances) is used")
    assert texts(scan(tmp_path, microphone="mic2")) == {"wav48/p9/p9_001_mic2": "One", "wav48/p9/p9_002_mic2": "Two"}
    assert len(scan(tmp_path, whole_files=True).entries) == 4
    with pytest.raises(FileError, match="no microphone"):
        scan(tmp_path, microphone="mic3")


def test_a_column_without_a_heading_offers_speakers_only_if_it_names_several(tmp_path):
    def scanned(speakers):
        rows = "".join(f"a{at}|{speakers[at % 2]}|This is line {at}.\n" for at in range(8))
        return scan(make(tmp_path, " ".join(f"a{at}.wav" for at in range(8)), {"train.txt": rows}))

    assert [each.value for each in scanned(["ann", "bob"]).understood.speaker.options] == ["ann", "bob"]
    assert not scanned(["ann", "ann"]).understood.speaker.options


def test_a_sentence_counts_once_for_its_speaker_however_many_microphones_took_it(tmp_path):
    twice = [f"p8/p8_00{number}_mic{microphone}.wav" for number in (1, 2) for microphone in (1, 2)]
    listing = scan(make(tmp_path, " ".join(twice + [f"p9/p9_00{number}_mic1.wav" for number in (1, 2, 3)])))
    speaker = listing.understood.speaker
    assert [(each.value, each.detail) for each in speaker.options] == [("p9", "3 utterances"), ("p8", "2 utterances")]
    assert (speaker.used, len(listing.entries), len(scan(tmp_path, speaker="p8").entries)) == ("p9", 3, 2)


@pytest.mark.parametrize(
    "written", ["TAKE_7", "take-007", "take_007.wave", "my_take_007", "007", "line7", "take_007_b"]
)
def test_near_misses_are_suggested_and_not_used(tmp_path, written):
    listing = scan(make(tmp_path, "take_007.wav take_008.wav", {"list.txt": f"{written}|Seven\n"}))
    assert "means take_007" in reasons(listing)["list.txt"]
    listing = scan(make(tmp_path, "", {"list.txt": f"{written}|Seven\ntake_008|Eight\n"}))
    assert "is take_007 meant?" in reasons(listing)["list.txt, line 1"]
    assert texts(listing)["take_007"] == ""


def test_scripts_that_cannot_be_read_are_named(tmp_path):
    listing = scan(make(tmp_path, PAIR, dict.fromkeys(["lines.docx", "metadata.xml", "README.pdf", "photo.png"], "x")))
    assert set(reasons(listing)) == {"lines.docx", "metadata.xml"}


def test_choices_are_stored_and_a_released_project_keeps_whole_files(tmp_path):
    choices = CorpusChoices(make(tmp_path, "", {"a/b.txt": ""}) / "a/b.txt", "3", "ann", "mic2", "cp1251")
    stored = choices.within(tmp_path.resolve()).to_stored()
    assert CorpusChoices.from_stored(stored.get) == replace(choices, transcripts=Path("a/b.txt"))
    assert CorpusChoices.from_stored({"transcripts": ""}.get).whole_files


def test_a_build_takes_a_new_choice_and_keeps_the_old_one_if_it_fails(tmp_path):
    corpus = make(tmp_path / "corpus", PAIR, {"list.csv": "id,text,old\na1,Hello,One\na2,Night,Two\n"})
    with Project.create(tmp_path / "project", corpus, "en") as project:
        place, phoneset = CorpusPlace(project.corpus), project.folder / PHONESET_FILE
        take_in = partial(take_in_changes, project.catalogue, place, project.language, phoneset, silent)
        take_in(CorpusChoices(column="old"))
        with pytest.raises(FileError, match="no column"):
            take_in(CorpusChoices(column="new"))
        assert (project.choices.column, project.catalogue.records["a1"].text) == ("old", "One")


@pytest.mark.parametrize(
    ("heading", "line", "layout", "offered"),
    [
        ("", "{0}|{1}", "LJSpeech", ["2"]),
        ("", "{0}|{1}|{1}", "LJSpeech", ["2", "3"]),
        ("", "{0}|{1}|ann", "table", ["2"]),
        ("", "{0}|reader|{{W EH1 L {0}}}|{1}", "table", ["3", "4"]),
        ("id|text|translation\n", "{0}|{1}|Bonjour.", "table", ["text", "translation"]),
        ("client_id\tpath\tsentence\tup_votes\tlocale\n", "ab\t{0}\t{1}\t2\ten", "Common Voice", ["sentence"]),
    ],
)
def test_a_table_is_named_for_its_columns_and_offers_only_those_that_could_be_text(
    tmp_path, heading, line, layout, offered
):
    listing = scan(make(tmp_path, PAIR, {"train.txt": heading + "\n".join(line.format(*row) for row in TWO.items())}))
    assert (listing.layout, [each.value for each in listing.understood.column.options]) == (layout, offered)


@pytest.mark.parametrize(("opening", "closing"), [("```csv", "```"), ("~~~", "~~~"), (" ```` text", "````,")])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "content", [f'id,text\na1,"{ONE}"\na2,{OTHER}', f"a1 {ONE}\na2 {OTHER}", json.dumps(TWO, indent=1)]
)
def test_a_markdown_code_fence_is_no_part_of_a_script(tmp_path, opening, closing, newline, content):
    fenced = f"{opening}\n{content}\n{closing}\n".replace("\n", newline)
    listing = scan(make(tmp_path, PAIR, {"script.txt": fenced.encode()}))
    assert (texts(listing), listing.skipped) == (TWO, ())
