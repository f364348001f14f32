from itertools import islice, pairwise

import numpy as np
import pytest
import soundfile

from workbench.errors import Cancelled, FileError, WorkbenchError
from workbench.project.edit.tuning_store import keep_sentences, kept_sentences
from workbench.project.project import Project
from workbench.project.reports.pools import SentenceReader, builtin_pool, has_pool
from workbench.project.takes import prompt_text, store
from workbench.project.takes.growing import create_empty_project
from workbench.project.takes.needs import PromptNeeds
from workbench.project.takes.prompt_text import PromptText, read_prompts
from workbench.project.takes.prompts import Prompts, read_own_text, restore_skipped, skip_prompt, use_text
from workbench.project.takes.starting import recordable_languages, start_project
from workbench.speech.transcription import transcribe
from workbench.text.languages.espeak import Espeak, EspeakVoice
from workbench.text.languages.japanese import JAPANESE

SENTENCES = ("The cat sat on the mat.", "The cat sat on the hat.", "Measure the beige treasure.", "Did you enjoy it?")
PROSE = """It was late when we came home. The dog had waited
by the door, and he was glad to see us. Who had fed
him? Nobody knew. We gave him some meat and went

Chapter two
"""


@pytest.fixture
def empty(tmp_path):
    with create_empty_project(tmp_path / "project", "en") as project:
        use_text(project.history, PromptText("mine.txt", SENTENCES))
        yield project


def needs_of(sentences, voice):
    return PromptNeeds(list(read_prompts(sentences, reader_of(voice))[0].values()), voice.phoneset)


def reader_of(voice):
    return SentenceReader(voice.language, voice.phoneset)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_wrapped_prose_is_split_into_sentences_and_outlives_its_file(empty, tmp_path, encoding):
    (tmp_path / "story.txt").write_text(PROSE.replace("meat", "pâté"), encoding, newline="\r\n")
    use_text(empty.history, read_own_text(empty, tmp_path / "story.txt"))
    (tmp_path / "story.txt").unlink()
    with Project(empty.folder, read_only=True) as reopened:
        assert Prompts(reopened).text.sentences[1:] == (
            "The dog had waited by the door, and he was glad to see us.",
            "Who had fed him?",
            "Nobody knew.",
            "We gave him some pâté and went",
            "Chapter two",
        )


def test_what_cannot_be_read_aloud_is_reported(empty, tmp_path):
    (tmp_path / "a.txt").write_text(f"Good day.\nA ☃ melts.\n{'On and on ' * 30}it went.\nGood day.\n", "utf-8")
    text = read_own_text(empty, tmp_path / "a.txt")
    assert text.sentences == ("Good day.",)
    assert "too long" in text.left_out[1].reason
    assert text.summary().startswith("1 prompt from a.txt. Left out 2 sentences, starting with “A ☃ melts.”: '☃'")


@pytest.mark.parametrize(
    ("text", "cause"), [(" \n", "no sentences"), ("☃", "no sentence can"), ("Go.\nNo.\nSo.", "limit")]
)
def test_a_useless_text_is_refused_by_name(empty, tmp_path, monkeypatch, text, cause):
    monkeypatch.setattr(prompt_text, "MAX_PROMPTS", 2)
    (tmp_path / "a.txt").write_text(text, "utf-8")
    with pytest.raises(FileError, match=rf"a\.txt.*{cause}"):
        read_own_text(empty, tmp_path / "a.txt")


def test_a_language_without_a_pool_asks_for_text_and_finds_its_phones_there(tmp_path):
    with create_empty_project(tmp_path / "project", "letters", ["Kala."]) as project:
        with pytest.raises(WorkbenchError, match=r"only for English and Japanese.*a text file of your own"):
            Prompts(project)
        (tmp_path / "a.txt").write_text("Kala ui.\nHyvää yötä, ystävä.\n", "utf-8")
        use_text(project.history, read_own_text(project, tmp_path / "a.txt"))
        prompts = Prompts(project)
        assert len(prompts.upcoming(None, 5)) == 2
        assert prompts.coverage(None).all_phones == len(set("kalauihyvääyötäystävä"))


def test_an_english_accent_has_the_english_pool():
    assert has_pool(Espeak(EspeakVoice("en-gb-scotland", "English (Scotland)", "en")))
    assert not has_pool(Espeak(EspeakVoice("it", "Italian", "it")))


def test_a_near_copy_of_a_recorded_prompt_comes_last(empty):
    assert Prompts(empty).upcoming(None, 9, done=SENTENCES[:1])[2:] == [SENTENCES[1]]
    assert Prompts(empty).next(None, done=SENTENCES) is None


def test_skips_are_remembered_and_can_be_undone(empty):
    prompts = Prompts(empty)
    first = prompts.next(None)
    skip_prompt(empty.history, first)
    with Project(empty.folder, read_only=True) as reopened:
        assert set(Prompts(reopened).upcoming(None, 9)) == set(SENTENCES) - {first}
    assert not kept_sentences(empty.history)
    restore_skipped(empty.history)
    assert prompts.next(None) == first
    empty.history.undo()
    assert prompts.next(None) != first


def test_another_text_makes_the_prompts_stale_until_it_is_undone(empty):
    prompts = Prompts(empty)
    use_text(empty.history, None)
    assert prompts.is_stale
    empty.history.undo()
    assert not prompts.is_stale


def test_a_recorded_prompt_stays_done_after_its_text_is_edited(empty):
    prompts = Prompts(empty)
    first = prompts.next(None)
    path = store.new_take_path(empty, "one", first)
    soundfile.write(path, np.zeros(8000), 16000)
    store.set_take_text(empty, store.keep_take(empty, "one", first, path), "Something else.")
    assert first not in prompts.upcoming(None, 9)
    store.use_take(empty, "one", None)
    assert prompts.next(None) == first


def test_test_sentences_bring_their_sounds_forward(empty, voice):
    use_text(empty.history, PromptText("mine.txt", ("A purple turtle.", "A yellow pillow.")))
    prompts = Prompts(empty)
    assert prompts.next(voice, wanted=["Purple turtles.", "☃"]) == "A purple turtle."
    keep_sentences(empty.history, ["Yellow pillows."])
    assert prompts.next(voice) == "A yellow pillow."


def test_a_phone_that_the_voice_lacks_comes_first(empty, voice):
    prompts = Prompts(empty)
    assert prompts.next(voice) == "Measure the beige treasure."
    assert prompts.coverage(None).share == 0 < prompts.coverage(voice).share < 1
    assert prompts.coverage(voice).phones < prompts.coverage(voice).all_phones


def test_a_question_adds_more_than_the_same_statement_again(voice):
    needs = needs_of(["You are here.", "You are here!", "You are here?"], voice)
    assert next(needs.order(needs.in_prompts([0]), np.array([False, True, True]))) == 2


def test_the_japanese_pool_is_readable_and_gives_every_phone_early():
    sentences, phoneset = [line for _, line in builtin_pool(JAPANESE)], JAPANESE.standard_phoneset
    contexts, left_out = read_prompts(sentences, SentenceReader(JAPANESE, phoneset))
    assert (len(contexts), left_out) == (500, ())
    pairs = {
        pair for each in sentences for pair in pairwise(transcribe(JAPANESE.read_text(each, phoneset, {}).words).phones)
    }
    assert {("py", "a"), ("my", "u"), ("f", "a"), ("t", "i"), ("dy", "u"), ("cl", "p"), ("cl", "g")} <= pairs
    needs = PromptNeeds(list(contexts.values()), phoneset)
    first = list(islice(needs.order(needs.in_voice(None), np.ones(500, bool)), 20))
    coverage = needs.coverage(needs.in_prompts(first))
    assert coverage.phones == coverage.all_phones == len(phoneset) - 1


def test_an_italian_project_made_without_a_text_learns_the_phones_of_its_prompts(tmp_path):
    try:
        project = create_empty_project(tmp_path / "mia", "it")
    except WorkbenchError as error:
        pytest.skip(f"espeak-ng cannot read Italian here: {error}")
    with project:
        use_text(project.history, PromptText("mia.txt", ("La conferenza comincia subito.",)))
        assert Prompts(project).coverage(None).all_phones > 10


def test_an_espeak_voice_can_be_cancelled_while_its_phones_are_found(tmp_path):
    pytest.importorskip("espeakng_loader")

    def cancel(stage, done, total):
        if done == 3:
            raise Cancelled

    offer = next(each for each in recordable_languages() if each.code == "en-us")
    with pytest.raises(Cancelled):
        start_project(tmp_path, offer.choice("", ""), None, cancel)
    assert not list(tmp_path.iterdir())
