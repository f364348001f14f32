"""Questions about the listener: the usual ones, what makes a question sound, and what counts as a reply.

A *reply* is to such a question, and an *answer* is to a trial. A listener may leave any question open.
"""

import re
import unicodedata
from collections.abc import Sequence

from workbench.errors import WorkbenchError
from workbench.listening.model import Question, ReplyKind

MOST_QUESTIONS, LONGEST_QUESTION = 12, 200
MOST_CHOICES, LONGEST_CHOICE = 20, 80
LONGEST_REPLY = 500
NUMBER_PATTERN = r"-?[0-9]{1,9}(\.[0-9]{1,6}|,([0-9]{1,2}|[0-9]{4,6}))?"
"""A decimal comma is understood, except before three digits, where it might as well set off the thousands."""

USUAL_QUESTIONS = {
    "age": Question(
        "How old are you?", ReplyKind.CHOICE, ("Under 18", "18 to 29", "30 to 44", "45 to 59", "60 or over")
    ),
    "language": Question("What is your native language?"),
    "headphones": Question(
        "What are you listening with?", ReplyKind.CHOICE, ("Headphones", "Earphones", "Loudspeakers")
    ),
    "hearing": Question("Do you have any trouble hearing?", ReplyKind.CHOICE, ("No", "Yes", "Not sure")),
    "experience": Question(
        "How often do you listen to synthetic speech?", ReplyKind.CHOICE, ("Rarely", "Every week", "Every day")
    ),
}


def own_question(text: str, kind: ReplyKind, choices: str = "") -> Question:
    """Returns a question as a person typed it, with `|` between its choices."""
    return Question(one_line(text), kind, tuple(filter(None, map(one_line, choices.split("|")))))


def check_questions(questions: Sequence[Question]) -> None:
    if len(questions) > MOST_QUESTIONS:
        raise WorkbenchError(f"a test can ask at most {MOST_QUESTIONS} questions about the listener")
    for at, question in enumerate(questions):
        text, choices = question.text, question.choices
        if not 0 < len(text) <= LONGEST_QUESTION or text != one_line(text):
            raise WorkbenchError(f"question {at + 1} needs 1 to {LONGEST_QUESTION} characters, on one line")
        if any(earlier.text == text for earlier in questions[:at]):
            raise WorkbenchError(f"the question “{text}” is in the test twice")
        if question.kind is not ReplyKind.CHOICE:
            if choices:
                raise WorkbenchError(f"“{text}” is not a choice, so it takes no choices")
        elif not 2 <= len(choices) <= MOST_CHOICES or len(set(choices)) < len(choices):
            raise WorkbenchError(f"“{text}” needs 2 to {MOST_CHOICES} different choices, with | between them")
        elif not all(0 < len(choice) <= LONGEST_CHOICE and choice == one_line(choice) for choice in choices):
            raise WorkbenchError(f"each choice of “{text}” needs 1 to {LONGEST_CHOICE} characters, on one line")


def checked_replies(questions: Sequence[Question], given: object) -> tuple[str, ...]:
    """Returns the replies as they are stored, and refuses what the form could not have given.

    `given` may come straight from JSON. It must hold one text for each question, empty if that was left open.
    """
    if not isinstance(given, list | tuple) or len(given) != len(questions):
        raise WorkbenchError("the replies do not fit this test's questions about the listener")
    return tuple(map(_checked_reply, questions, given))


def printable(text: str) -> str:
    """Returns the text with spaces for control characters and halves of surrogate pairs, which JSON can carry."""
    return unicodedata.normalize("NFC", re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff]", " ", text))


def one_line(text: str) -> str:
    """Returns the printable text without surplus spaces."""
    return " ".join(printable(text).split())


def _checked_reply(question: Question, given: object) -> str:
    if not isinstance(given, str) or len(given) > LONGEST_REPLY:
        raise WorkbenchError(f"the reply to “{question.text}” must be text of at most {LONGEST_REPLY} characters")
    reply = one_line(given)
    if reply and question.kind is ReplyKind.NUMBER:
        # An input method for Chinese or Japanese types full-width digits.
        reply = unicodedata.normalize("NFKC", reply)
        if not re.fullmatch(NUMBER_PATTERN, reply):
            raise WorkbenchError(f"“{question.text}” takes a number, such as 12 or 2.5")
        return reply.replace(",", ".")
    if reply and question.kind is ReplyKind.CHOICE and reply not in question.choices:
        raise WorkbenchError(f"{reply[:20]!r} is not one of the choices of “{question.text}”")
    return reply
