"""What the listeners said about themselves, one by one and summed up."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median
from typing import Any

from workbench.formats.tables import write_table
from workbench.listening.analysis.screening import Standing
from workbench.listening.model import Listener, Question, ReplyKind

_MOST_TALLIED = 8


@dataclass(frozen=True)
class Respondent:
    listener: str
    included: bool
    """Whether their ratings count in the results."""
    replies: tuple[str, ...]


@dataclass(frozen=True)
class Replies:
    questions: tuple[Question, ...] = ()
    respondents: tuple[Respondent, ...] = ()

    def tally(self, at: int) -> str:
        """Sums up the replies to one question. Only the listeners whose ratings count are taken."""
        question = self.questions[at]
        replies = [each.replies[at] for each in self.respondents if each.included]
        given = list(filter(None, replies))
        if question.kind is ReplyKind.CHOICE:
            parts = [f"{choice}: {given.count(choice)}" for choice in question.choices if choice in given]
        elif question.kind is ReplyKind.NUMBER and given:
            numbers = sorted(map(float, given))
            parts = [f"median {median(numbers):.15g}, from {numbers[0]:.15g} to {numbers[-1]:.15g}"]
        else:
            parts = _commonest(given)
        return "; ".join(parts + [f"no reply: {len(replies) - len(given)}"] * (len(given) < len(replies)))

    def as_json(self) -> dict[str, Any]:
        return {"questions": list(map(asdict, self.questions)), "replies": list(map(asdict, self.respondents))}

    def as_table(self) -> list[list[str]]:
        """Returns a row of titles, and then a row for each listener."""
        rows = [[each.listener, "yes" if each.included else "no", *each.replies] for each in self.respondents]
        return [["listener", "included", *(question.text for question in self.questions)], *rows]

    def write_csv(self, path: Path) -> None:
        write_table(path, self.as_table())


def replies_of(questions: Sequence[Question], listeners: Sequence[Listener], standings: Sequence[Standing]) -> Replies:
    if not questions:
        return Replies()
    included, unasked = {each.listener for each in standings if each.included}, ("",) * len(questions)
    respondents = (Respondent(each.name, each.name in included, each.replies or unasked) for each in listeners)
    return Replies(tuple(questions), tuple(respondents))


def _commonest(texts: Sequence[str]) -> list[str]:
    """Texts that differ only in case are counted together, under the first spelling."""
    spellings = {text.casefold(): text for text in reversed(texts)}
    counts = Counter(text.casefold() for text in texts).most_common(_MOST_TALLIED)
    others = len(texts) - sum(count for _, count in counts)
    return [f"{spellings[text]}: {count}" for text, count in counts] + [f"others: {others}"] * bool(others)
