"""Says in words how a corpus was read, so that a wrong file, column or speaker is noticed before a build."""

from collections.abc import Sequence
from shlex import quote

from workbench.plurals import count_of
from workbench.project.corpus.listing import Choice, Entry, Option, Understood
from workbench.project.project import Project
from workbench.project.store.catalogue import Record

_FIRST_RECORDINGS, _MOST_OPTIONS, _TEXT_WIDTH = 3, 5, 100


def count_utterances(utterances: Sequence[Record] | Sequence[Entry]) -> str:
    """Returns a phrase such as "40 recordings". If some are cut from longer files, they are called utterances."""
    return count_of(len(utterances), "utterance" if any(each.stretch for each in utterances) else "recording")


def choice_lines(project: Project, with_others: bool = False) -> list[str]:
    """Returns the file, column, speaker and microphone that were used, and if asked the options that choose others."""
    understood = Understood.from_stored(project.catalogue.setting("understood", {}))
    lines = []
    for name, choice in understood.questions().items():
        if choice.used or (with_others and choice.others):
            lines.append(f"{name.capitalize() + ':':13}{_used(choice)}")
        if with_others:
            lines += _alternatives(name, choice.others)
    return lines


def understanding(project: Project) -> list[str]:
    """Returns the layout, the language, the choices, and the first few recordings with their text."""
    records = list(project.catalogue.records.values())
    with_text = [record for record in records if record.text]
    lines = [f"Layout:      {project.catalogue.setting('layout')}", f"Language:    {project.language.name}"]
    lines += choice_lines(project, with_others=True)
    lines.append(f"With text:   {len(with_text):,} of {count_utterances(records)}")
    return lines + [f"  {record.place}: {_cut(record.text, _TEXT_WIDTH)}" for record in with_text[:_FIRST_RECORDINGS]]


def _used(choice: Choice) -> str:
    detail = next((option.detail for option in choice.options if option.value == choice.used), "")
    return _described(_cut(choice.used, _TEXT_WIDTH) or "all", detail)


def _alternatives(name: str, others: Sequence[Option]) -> list[str]:
    offers = [_described(f"or --{name} {quote(each.value)}", each.detail) for each in others[:_MOST_OPTIONS]]
    if len(others) > _MOST_OPTIONS:
        offers.append(f"and {len(others) - _MOST_OPTIONS:,} more")
    return [f"{'':15}{offer}" for offer in offers]


def _described(value: str, detail: str) -> str:
    return f"{value} ({_cut(detail, _TEXT_WIDTH // 2)})" if detail else value


def _cut(text: str, width: int) -> str:
    line = " ".join(text.split())
    return line if len(line) <= width else line[: width - 1] + "…"
