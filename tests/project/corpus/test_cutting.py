"""A long recording is made of the demo's sentences, with times that are simulated from the aligner's labels."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from workbench.errors import FileError
from workbench.formats.labels import read_labels, write_labels
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.build import analysing
from workbench.project.corpus import scan_corpus
from workbench.project.corpus_choices import CorpusChoices
from workbench.project.exporting import export_labels, export_marks
from workbench.project.project import Project
from workbench.project.recordings.utterance import Review
from workbench.project.reports.import_report import import_report
from workbench.speech.labels import Interval, Tier

RELEASED = Path(__file__).parents[2] / "released" / "1"


@dataclass
class Talk:
    folder: Path
    sentences: list
    phones: list

    def subtitles(self, cues, name="talk.srt"):
        def clock(time_s):
            return f"00:{int(time_s // 60):02}:{time_s % 60:06.3f}"

        blocks = (f"1\n{clock(cue.start_s)} --> {clock(cue.end_s)}\n{cue.label}\n\n" for cue in cues)
        (self.folder / name).write_text("".join(blocks))

    def textgrid(self, **tiers):
        named = [Tier(name, tuple(intervals)) for name, intervals in tiers.items()]
        write_labels(self.folder / "talk.TextGrid", named, "textgrid")

    def scan(self, **choices):
        return scan_corpus(self.folder, choices=CorpusChoices(**choices))

    def assert_cut_into(self, entries, sentences):
        """Each stretch holds its own sentence and no other, to within the precision of the labels."""
        assert [entry.text for entry in entries] == [sentence.label for sentence in sentences]
        for entry, own in zip(entries, sentences, strict=True):
            assert own.start_s - 0.6 < entry.stretch.start_s < own.start_s + 0.06
            assert own.end_s - 0.06 < entry.stretch.end_s < own.end_s + 0.6


@pytest.fixture
def talk(small_corpus_original, tmp_path):
    parts, sentences, phones, start_s = [], [], [], 0.0
    for entry in scan_corpus(small_corpus_original).entries[:10]:
        sound = read_audio(entry.audio)
        parts += [sound.samples, np.random.default_rng(0).normal(0, 3e-4, sound.rate * 3 // 5)]
        own = [Interval(p.start_s + start_s, p.end_s + start_s, p.label) for p in entry.phones if p.label != "pau"]
        text = entry.text[0].upper() + entry.text[1:].rstrip(".,") + "."
        sentences.append(Interval(round(own[0].start_s, 3), round(own[-1].end_s, 3), text))
        phones += own
        start_s += sound.duration_s + 0.6
    write_wav(tmp_path / "corpus" / "talk.wav", np.concatenate(parts), sound.rate)
    return Talk(tmp_path / "corpus", sentences, phones)


@pytest.mark.parametrize("error_s", [-0.2, 0, 0.2])
def test_edges_inside_words_move_into_pauses(talk, error_s):
    talk.subtitles([Interval(max(s.start_s + error_s, 0), s.end_s + error_s, s.label) for s in talk.sentences])
    talk.assert_cut_into(talk.scan().entries, talk.sentences)


def test_cues_that_split_a_sentence_are_joined(talk):
    cues = []
    for sentence in talk.sentences:
        first, rest = sentence.label.split(" ", 1)
        cues += [
            Interval(sentence.start_s, sentence.start_s + 0.3, first),
            Interval(sentence.start_s + 0.3, sentence.end_s, rest),
        ]
    talk.subtitles(cues, "talk.en-GB.srt")
    talk.assert_cut_into(talk.scan().entries, talk.sentences)


def test_unmarked_speech_is_left_out_and_marking_it_changes_no_other_utterance(talk):
    marked = talk.sentences[:3] + talk.sentences[4:]
    write_labels(talk.folder / "talk.txt", [Tier("", tuple(marked))], "audacity")
    before = talk.scan().entries
    talk.assert_cut_into(before, marked)
    write_labels(talk.folder / "talk.txt", [Tier("", tuple(talk.sentences))], "audacity")
    assert set(before) < set(talk.scan().entries)


def test_the_speaker_with_most_speech_is_used_except_where_another_speaks_too(talk):
    host, guest = talk.sentences[3:], talk.sentences[:3]
    interruption = Interval(host[0].start_s + 0.5, host[0].start_s + 1.5, "Oh, I see.")
    french = [replace(sentence, label="Une autre phrase.") for sentence in host]
    talk.textgrid(guest=[*guest, interruption], host=host, french=french)
    listing = talk.scan()
    talk.assert_cut_into(listing.entries, host[1:])
    assert [option.value for option in listing.understood.speaker.options] == ["host", "guest", "french"]
    notes = " ".join(note.reason for note in listing.skipped)
    assert "1 passage left out" in notes and "cue" not in notes
    assert all(f'"{each.value}" ({each.detail})' in notes for each in listing.understood.speaker.options)
    talk.assert_cut_into(talk.scan(speaker="Guest").entries, guest)
    with pytest.raises(FileError, match="there are: host, guest"):
        talk.scan(speaker="nobody")


def test_one_speaker_is_chosen_for_all_files(talk):
    shutil.copy(talk.folder / "talk.wav", talk.folder / "other.wav")
    talk.textgrid(host=talk.sentences[:4], guest=talk.sentences[4:])
    (talk.folder / "talk.TextGrid").rename(talk.folder / "other.TextGrid")
    talk.textgrid(host=talk.sentences[1:], guest=talk.sentences[:1])
    talk.assert_cut_into(talk.scan().entries, talk.sentences[:4] + talk.sentences[1:])


def test_phones_are_cut_to_match_the_sentences(talk):
    talk.textgrid(sentences=talk.sentences, phones=talk.phones)
    entries = talk.scan().entries
    talk.assert_cut_into(entries, talk.sentences)
    starts_s = [entry.stretch.start_s + phone.start_s for entry in entries for phone in entry.phones]
    assert starts_s == pytest.approx([phone.start_s for phone in talk.phones], abs=1e-4)


def test_labels_of_phones_or_words_alone_and_a_short_file_with_one_cue_stay_whole(talk, small_corpus_original):
    for tiers in ({"phones": talk.phones}, {"words": [replace(phone, label="word") for phone in talk.phones]}):
        talk.textgrid(**tiers)
        assert [(entry.name, entry.stretch) for entry in talk.scan().entries] == [("talk", None)]
    shutil.copy(small_corpus_original / "wav" / "take_00.wav", talk.folder / "short.wav")
    talk.subtitles(talk.sentences[:1], "short.srt")
    short = talk.scan().entries[0]
    assert (short.name, short.text, short.stretch) == ("short", talk.sentences[0].label, None)


def test_a_project_of_stretches_is_built_corrected_updated_and_exported(talk, tmp_path, monkeypatch):
    talk.textgrid(sentences=talk.sentences[1:], phones=talk.phones)
    with Project.create(tmp_path / "project", talk.folder) as project:
        project.build()
        name = project.utterances.names()[0]
        project.save("Exclude", replace(project.utterance(name), review=Review(excluded=((100, 900),))))
    sound = read_audio(talk.folder / "talk.wav")
    write_wav(talk.folder / "talk.wav", np.concatenate([sound.samples, np.zeros(800)]), sound.rate)
    talk.textgrid(sentences=[*talk.sentences, Interval(100, 103, "Never said.")], phones=talk.phones)
    decoded = []
    monkeypatch.setattr(analysing, "read_audio", lambda path: decoded.append(path) or read_audio(path))
    with Project(tmp_path / "project") as project:
        project.build()
        utterance = project.utterance(name)
        assert len(decoded) == 1
        assert utterance.review.excluded == ((100, 900),)
        assert utterance.sample_count == pytest.approx(utterance.record.stretch.duration_s * sound.rate, abs=1)
        assert "talk.wav, 1:40.0 to 1:43.0: its times run past the end" in import_report(project).as_text()
        assert export_labels(project, tmp_path / "out") == export_marks(project, tmp_path / "out") == 10
        assert read_labels(tmp_path / "out" / f"{name}.TextGrid").tiers[-1].intervals[1].start_s < 0.11
        talk.textgrid(sentences=talk.sentences[2:], phones=talk.phones)
        project.build()
        assert f"{name}: no longer cut from the corpus" in import_report(project).as_text()


def test_a_released_project_keeps_its_utterances_and_takes_format_2_with_its_first_stretch(tmp_path):
    files = shutil.copytree(RELEASED, tmp_path / "files")
    shutil.copy(files / "corpus" / "u0.wav", files / "corpus" / "new.wav")
    (files / "corpus" / "new.vtt").write_text("00:00.0 --> 00:00.2\n<v A>See.\n\n00:00.3 --> 00:00.4\n<v B>Me.\n")
    with Project(files / "project") as project:
        project.build()
        assert list(project.catalogue.records) == ["new", "u0", "u1", "u2", "u3"]
        assert "make a new project" in import_report(project).as_text()
        assert project.database.query("PRAGMA user_version") == [(1,)]
        project.build(choices=replace(project.choices, speaker="A"))
        records = project.catalogue.records
    with Project(files / "project") as project:
        assert project.database.query("PRAGMA user_version") == [(2,)]
        assert project.catalogue.records == records
        assert records["new_0h00m00s000"].stretch.start_s == 0
        assert project.utterance("u0").labels.bounds[2] == 1500
