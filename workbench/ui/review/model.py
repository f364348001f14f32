"""The review queue and the walk through it. It knows no widget."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from workbench.engine.preset import Preset
from workbench.project.checks.suggestion import Suggestion
from workbench.project.checks.suspect import Suspect, Topic
from workbench.project.edit.label_edits import EditRefused
from workbench.project.recordings.utterance import Review
from workbench.project.reports.review_queue import Usage, review_queue, usage_by
from workbench.project.store.history import UTTERANCE_KINDS, Kind, Step
from workbench.ui.editor.hearing import Hearing
from workbench.ui.editor.model import Tier
from workbench.ui.editor.suggestions import selected_suggestion, selected_suspects
from workbench.ui.speech.model import LANE as SYNTHESIS


class ReviewModel(QObject):
    changed = Signal()
    moved = Signal()
    """The walk has opened a suspect in the editor."""
    current_changed = Signal()

    def __init__(self, hearing: Hearing) -> None:
        super().__init__(hearing.model)
        self._hearing, self._editor, self._session = hearing, hearing.model, hearing.model.session
        self.queue: list[Suspect] = []
        self.by_utterance: dict[str, list[Suspect]] = {}
        self.usage: Usage | None = None
        self.current: Suspect | None = None
        self._walk: Sequence[Suspect] = ()
        """The order when the walk began. It is kept, so that mending one suspect does not shuffle the next."""
        self._position = -1
        self._asked = 0
        """How many times the queue has been asked for."""
        self._unchecked: set[str] = set()
        """The utterances that an undo or a redo has changed since the queue was made."""
        self._editor.suspects = lambda name: self.by_utterance.get(name, ())
        self._session.edited.connect(self._follow)
        self._session.travelled.connect(self._step_back)

    def refresh(self) -> None:
        project, usage = self._session.project, self.usage
        self._asked += 1
        self._session.jobs.start(
            "Checking",
            lambda progress: _grouped(review_queue(project, usage, progress)),
            partial(self._show, self._asked),
            after=SYNTHESIS,
        )

    def rank_by(self, sentences: Sequence[str], preset: Preset) -> None:
        """With no sentences, by the checks alone."""

        def done(usage: Usage) -> None:
            self.usage, self._walk = usage or None, ()
            self.refresh()

        project = self._session.project
        self._session.jobs.start(
            "Ranking", lambda progress: usage_by(project.voice(progress), sentences, preset, progress), done
        )

    def begin_walk(self, order: Sequence[Suspect], at: Suspect | None = None) -> None:
        self._walk, self._position = order, order.index(at) if at else -1
        if at:
            self._visit(at)

    def advance(self, direction: int, order: Sequence[Suspect]) -> None:
        """To the next suspect that still stands. `order` is used if no walk has begun."""
        if not self._walk:
            self.begin_walk(order)
        was_left = self.current is None and self._position >= 0
        first = self._position if was_left else self._position + direction
        for position in range(first, len(self._walk) if direction > 0 else -1, direction):
            old = self._walk[position]
            standing = [each for each in self.by_utterance.get(old.utterance, ()) if is_same(each, old)]
            if standing or old.utterance in self._unchecked:
                self._position = position
                self._visit(standing[0] if standing and old not in standing else old)
                return
        self._session.tell("No more suspects in this direction.")

    def hear_suggestion(self) -> None:
        """Plays what the suggestion at the selection would give, and changes nothing."""
        self._hearing.play_suggestion(self._suggestion())

    def apply_suggestion(self) -> bool:
        """Applies the suggestion at the selection, and returns whether it was that of the queue's current suspect."""
        editor, suggestion = self._editor, self._suggestion()
        suspects = self.by_utterance[editor.name]
        editor.commit(suggestion.summary, suggestion.applied_to(editor.saved))
        # Neighbours that shared the suggestion are mended too. The walk must not stop at them before the next check.
        self.by_utterance[editor.name] = [each for each in suspects if each.suggestion != suggestion]
        return self._is_current([each for each in suspects if each.suggestion == suggestion])

    def accept(self) -> bool:
        """The suspects at the selection. Gives whether the queue's current one was among them."""
        found = selected_suspects(self._editor)
        if not found:
            raise EditRefused("nothing is suspect here")
        review = self._editor.saved.review
        self._save(
            "Accept suspect", replace(review, accepted=(*review.accepted, *((each.start, each.end) for each in found)))
        )
        return self._is_current(found)

    def exclude_unit(self) -> bool:
        """The selected phones. If they are excluded already, they come back."""
        editor, found = self._editor, selected_suspects(self._editor)
        (first, stop), labels, review = editor.phones, editor.saved.labels, editor.saved.review
        start, end = labels.bounds[first], labels.bounds[stop]
        if stop - first == len(labels):
            return self.exclude_utterance()
        name = " ".join(labels.phones[first:stop]) if stop - first <= 4 else f"{stop - first} phones"
        others = tuple(span for span in review.excluded if not span[0] <= (start + end) // 2 < span[1])
        if others != review.excluded:
            self._save(f"Include {name}", replace(review, excluded=others))
            return False
        self._save(f"Exclude {name}", replace(review, excluded=(*others, (start, end))))
        return self._is_current(found)

    def exclude_utterance(self) -> bool:
        review, name = self._editor.saved.review, self._editor.name
        self._save(
            f"{'Include' if review.left_out else 'Exclude'} {name}", replace(review, left_out=not review.left_out)
        )
        if not review.left_out:
            self.by_utterance.pop(name, None)
        return not review.left_out and self.current is not None and self.current.utterance == name

    def _suggestion(self) -> Suggestion:
        suggestion = selected_suggestion(self._editor)
        if suggestion is None:
            raise EditRefused("there is no suggestion here")
        return suggestion

    def _is_current(self, found: Sequence[Suspect]) -> bool:
        return self.current is not None and any(is_same(each, self.current) for each in found)

    def _save(self, step: str, review: Review) -> None:
        self._editor.commit(step, replace(self._editor.saved, review=review))

    def _visit(self, suspect: Suspect) -> None:
        self.current, editor = suspect, self._editor
        editor.tier = Tier.MARKS if suspect.topic == Topic.MARKS else Tier.PHONES
        editor.show_stretch(suspect.utterance, suspect.start, suspect.end, 0.4 if editor.tier == Tier.MARKS else 1.0)
        if editor.is_open:
            self._hearing.play_around()
        self.current_changed.emit()
        self.moved.emit()

    def _follow(self, step: Step) -> None:
        if step.touched(*UTTERANCE_KINDS, Kind.LEARNT, Kind.LEXICON):
            self.refresh()

    def _step_back(self, step: Step) -> None:
        """Takes the walk back to the suspect that an undo or a redo has put in the editor.

        If the editor shows none that was walked past, no suspect is current, and the walk resumes with the one it left.
        """
        if not (names := step.touched(*UTTERANCE_KINDS)) or step.touched(Kind.LEARNT):
            return
        self._unchecked.update(names)
        start, end = self._editor.selection
        passed = [at for at, each in enumerate(self._walk[: self._position + 1]) if each.utterance == self._editor.name]
        selected = [at for at in passed if self._walk[at].start <= end and start <= self._walk[at].end]
        exact = [at for at in selected if (self._walk[at].start, self._walk[at].end) == (start, end)]
        if passed:
            self._position = (exact or selected or passed)[-1]
        self.current = self._walk[self._position] if passed else None
        self.current_changed.emit()

    def _show(self, asked: int, result: tuple[list[Suspect], dict[str, list[Suspect]]]) -> None:
        if asked == self._asked:
            self._unchecked.clear()
        self.queue, self.by_utterance = result
        self.changed.emit()
        self._editor.changed.emit()


def _grouped(queue: list[Suspect]) -> tuple[list[Suspect], dict[str, list[Suspect]]]:
    by_utterance = defaultdict(list)
    for suspect in queue:
        by_utterance[suspect.utterance].append(suspect)
    return queue, dict(by_utterance)


def is_same(one: Suspect, other: Suspect) -> bool:
    """Give or take an edit to its boundaries."""
    if one.utterance != other.utterance:
        return False
    overlap = min(one.end, other.end) - max(one.start, other.start)
    return 2 * overlap >= max(one.end - one.start, other.end - other.start)
