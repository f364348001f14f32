"""Stores what a project keeps for tuning: presets, bans for the whole voice, and test sentences."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.engine.overrides import Ban, sentence_key
from workbench.engine.preset import Preset, builtin_names, format_preset
from workbench.errors import WorkbenchError
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.history import History, Kind
from workbench.project.store.replacements import present_version
from workbench.text.languages.letters import LETTERS
from workbench.text.ssml.splitting import without_markup

MAX_TEST_SENTENCES = 2000
_LONGEST_NAME = 80


def check_preset_name(name: str) -> None:
    if not 0 < len(name) <= _LONGEST_NAME:
        raise WorkbenchError(f"a preset needs a name of 1 to {_LONGEST_NAME} characters")
    if name in builtin_names():
        raise WorkbenchError(f"{name!r} is a built-in preset; choose another name")


def free_preset_name(history: History, wanted: str) -> str:
    """Returns `wanted`, shortened if it is too long, and with a number after it if a preset already has that name."""
    taken, wanted = {*builtin_names(), *history.texts(Kind.PRESET)}, wanted[: _LONGEST_NAME - 5]
    return next(
        name for number in range(1, len(taken) + 2) if (name := f"{wanted} {number}".removesuffix(" 1")) not in taken
    )


def save_preset(history: History, preset: Preset) -> None:
    if not history.has(Kind.PRESET, preset.name):
        check_preset_name(preset.name)
    history.commit(f"Save preset {preset.name}", {(Kind.PRESET, preset.name): format_preset(preset)})


def delete_preset(history: History, name: str) -> None:
    history.commit(f"Delete preset {name}", {(Kind.PRESET, name): None})


def voice_bans(utterances: Utterances) -> list[Ban]:
    """Returns the stretches that are excluded from the voice, whether that was done in the lattice or the editor."""
    bans, known = [], set(utterances.names())
    for name in sorted(utterances.history.texts(Kind.REVIEW).keys() & known):
        review = present_version(utterances.catalogue, name, utterances.history.get(Kind.REVIEW, name))
        for start, end in review.get("excluded", ()):
            labels = utterances.current(name).labels
            quarter = (end - start) // 4
            phones = labels.phones[labels.index_at(start + quarter) : labels.index_at(end - quarter - 1) + 1]
            bans.append(Ban(name, start, end, " ".join(phones[:4])))
    return bans


def set_voice_ban(utterances: Utterances, ban: Ban, is_banned: bool) -> None:
    """Excludes a stretch of a recording from the voice, or lets it back in, as one step that can be undone."""
    before, span = utterances.current(ban.utterance), (ban.start, ban.end)
    excluded = (*(each for each in before.review.excluded if each != span), *([span] if is_banned else []))
    after = replace(before, review=replace(before.review, excluded=excluded))
    step = f"Ban {ban.name} from the voice" if is_banned else f"Let {ban.name} back into the voice"
    utterances.history.commit(step, after.corrections(before))


def kept_sentences(history: History) -> list[str]:
    """Returns the project's test sentences."""
    return list(history.get(Kind.SENTENCES, "") or [])


def keep_sentences(history: History, lines: Sequence[str]) -> None:
    """Replaces the project's test sentences with `lines`, leaving out blank lines and repeats. Bad SSML is refused."""
    sentences = list(dict.fromkeys(filter(None, map(sentence_key, lines))))
    if len(sentences) > MAX_TEST_SENTENCES:
        raise WorkbenchError(f"{len(sentences):,} test sentences; the limit is {MAX_TEST_SENTENCES:,}")
    for number, sentence in enumerate(sentences, 1):
        try:
            without_markup(sentence, LETTERS)
        except WorkbenchError as error:
            raise WorkbenchError(f"test sentence {number}: {error}") from error
    history.commit("Change the test sentences", {(Kind.SENTENCES, ""): sentences or None})
