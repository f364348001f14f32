import os
import re
import shutil
import textwrap
from dataclasses import replace

import numpy as np
import pytest

from workbench.align.chapters import learning
from workbench.errors import FileError
from workbench.formats.sound.wav_file import write_wav
from workbench.progress import silent
from workbench.project.build import building, chapter_search
from workbench.project.build.chapters import with_chapters_cut
from workbench.project.corpus import scan_corpus
from workbench.project.edit.label_edits import move_boundary
from workbench.project.project import Project
from workbench.project.reports.import_report import import_report

RATE = 16000
PAUSE = np.random.default_rng(0).normal(0, 3e-4, RATE // 3).astype(np.float32)


@pytest.fixture(scope="module")
def prompts(demo_folder):
    """The text and samples of demo recordings that are one sentence each, and that begin in different ways."""
    with Project(demo_folder, read_only=True) as project:
        chosen = {}
        for record in project.catalogue.records.values():
            is_plain = re.fullmatch(r"[A-Z][\w ,']+\.", record.text)
            if is_plain and record.origin and 32_000 < record.sample_count < 110_000:
                chosen.setdefault(record.text[:16], record)
        return [(each.text, project.utterance(each.name).samples()) for each in chosen.values()]


def read_aloud(path, prompts):
    """Writes the prompts as one recording, and returns where each text lies in it."""
    parts = [part for _, samples in prompts for part in (samples, PAUSE)]
    write_wav(path, np.concatenate(parts), RATE)
    edges = np.cumsum([0, *map(len, parts)]) / RATE
    return {text: (edges[2 * at], edges[2 * at + 1]) for at, (text, _) in enumerate(prompts)}


def write_text(path, prompts, width=None):
    texts = [text for text, _ in prompts]
    path.write_text(textwrap.fill(" ".join(texts), width, break_on_hyphens=False) if width else "\n".join(texts))


def assert_found(records, prompts, places):
    assert [record.text for record in records] == [text for text, _ in prompts]
    for record in records:
        assert (record.stretch.start_s, record.stretch.end_s) == pytest.approx(places[record.text], abs=0.4)


@pytest.fixture(scope="module")
def original(prompts, tmp_path_factory):
    """A project of one chapter, whose reader adds a preamble, an aside and a farewell, and skips the tenth sentence."""
    folder = tmp_path_factory.mktemp("chapter")
    said = [*prompts[30:33], *prompts[:9], *prompts[10:16], prompts[33], *prompts[16:26], prompts[34]]
    places = read_aloud(folder / "corpus" / "one.wav", said)
    write_text(folder / "corpus" / "one.txt", prompts[:26], width=60)
    with Project.create(folder / "project", folder / "corpus") as project:
        project.build()
    return folder, places


@pytest.fixture
def chapter(original, tmp_path):
    shutil.copytree(original[0], tmp_path / "copy")
    with Project(tmp_path / "copy" / "project") as project:
        project.move_corpus(tmp_path / "copy" / "corpus")
        yield project, tmp_path / "copy" / "corpus"


def test_the_sentences_that_were_read_become_the_utterances(chapter, original, prompts):
    records = list(chapter[0].catalogue.records.values())
    assert_found(records, prompts[:9] + prompts[10:26], original[1])
    assert all(record.origin and not record.problem for record in records)


def test_the_report_says_what_was_left_out(chapter, prompts):
    notes = [note for note in import_report(chapter[0]).skipped if "left out" in note.reason]
    speech = [note.subject for note in notes if note.reason.startswith("speech")]
    assert len(speech) == 3
    assert speech[0].startswith("one.wav, 0:00.")
    (unread,) = (note.reason for note in notes if note.reason.startswith("text"))
    assert prompts[9][0][:40] in unread


def test_a_chapter_that_has_not_changed_is_not_searched_again(chapter, monkeypatch):
    project, corpus = chapter
    stretches, notes = [each.stretch for each in project.catalogue.records.values()], import_report(project).skipped
    monkeypatch.delattr(chapter_search, "read_audio")
    os.utime(corpus / "one.wav", (1, 1))
    project.build()
    assert [each.stretch for each in project.catalogue.records.values()] == stretches
    assert import_report(project).skipped == notes


def test_corrections_stay_with_their_sentences_when_the_text_changes(chapter, prompts):
    project, corpus = chapter
    before = dict(project.catalogue.records)
    utterance = project.utterance(list(before)[12])
    labels = move_boundary(utterance.labels, 3, utterance.labels.bounds[3] + 90, 1)
    project.save("Move", replace(utterance, labels=labels))
    write_text(corpus / "one.txt", prompts[30:33] + prompts[:26])
    project.build()
    after = project.catalogue.records
    assert len(after) == len(before) + 3
    assert all((after[name].text, after[name].digest) == (old.text, old.digest) for name, old in before.items())
    assert project.utterance(utterance.name).labels == labels


def test_several_chapters_with_a_long_aside_and_a_misread_sentence(prompts, tmp_path, monkeypatch):
    monkeypatch.setattr(learning, "LEARNED_FRAMES", 12_000)
    monkeypatch.setattr(chapter_search, "LEARNED_FRAMES", 12_000)
    corpus, misread = tmp_path / "corpus", max(prompts[18:24], key=lambda prompt: len(prompt[1]))
    text, samples = misread
    middle = len(samples) // 2
    stumbled = text, np.concatenate([samples[:middle], prompts[0][1], prompts[1][1], samples[middle:]])
    places = read_aloud(corpus / "a.wav", prompts[:17])
    write_text(corpus / "a.txt", prompts[:17])
    second = [stumbled if each is misread else each for each in prompts[17:34]]
    places |= read_aloud(corpus / "b.wav", second[:8] + prompts[34:44] * 3 + second[8:])
    write_text(corpus / "b.txt", second)
    with Project.create(tmp_path / "project", corpus) as project:
        assert_found(project.catalogue.records.values(), [each for each in prompts[:34] if each is not misread], places)


def test_chapters_share_the_text_of_their_book(prompts, tmp_path):
    corpus = tmp_path / "corpus"
    places = read_aloud(corpus / "01.wav", prompts[:14]) | read_aloud(corpus / "02.wav", prompts[16:30])
    write_wav(corpus / "03.wav", np.zeros(120 * RATE + 1, np.float32), RATE)
    write_text(corpus / "The whole book.txt", prompts[:30], width=72)
    with Project.create(tmp_path / "project", corpus) as project:
        assert_found(project.catalogue.records.values(), prompts[:14] + prompts[16:30], places)
        silent_note, unread = import_report(project).skipped
    assert (silent_note.subject, silent_note.reason[:16]) == ("03.wav", "none of its text")
    assert f"2 sentences, from “{prompts[14][0][:40]}" in unread.reason


def test_a_chapter_with_another_text_is_refused(prompts, tmp_path):
    read_aloud(tmp_path / "corpus" / "one.wav", prompts[:32])
    write_text(tmp_path / "corpus" / "one.txt", prompts[32:])
    with pytest.raises(FileError, match=r"one\.wav.*none of its text was found"):
        Project.create(tmp_path / "project", tmp_path / "corpus")


def test_short_recordings_stay_whole(prompts, tmp_path):
    read_aloud(tmp_path / "corpus" / "one.wav", prompts[:4])
    write_text(tmp_path / "corpus" / "one.txt", prompts[:4])
    with Project.create(tmp_path / "project", tmp_path / "corpus") as project:
        assert list(project.catalogue.records) == ["one"]


def test_a_chapter_that_a_project_has_as_one_utterance_stays_one(original, tmp_path, monkeypatch):
    corpus = shutil.copytree(original[0] / "corpus", tmp_path / "corpus")
    with monkeypatch.context() as as_released:
        as_released.setattr(building, "with_chapters_cut", lambda catalogue, corpus, listing, *_: listing)
        project = Project.create(tmp_path / "project", corpus)
    with project:
        listing = scan_corpus(corpus)
        cut = with_chapters_cut(project.catalogue, corpus, listing, project.language, project.phoneset, silent)
        assert cut == listing
