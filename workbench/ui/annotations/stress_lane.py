"""The editor's tier of syllables, which shows their stress, or in Japanese their pitch and the accent."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from workbench.arrays import Ints
from workbench.project.edit import stress_edits
from workbench.project.edit.stress_edits import PRIMARY, SECONDARY, UNSTRESSED
from workbench.project.recordings.stress import LabelledSyllable, StressMark, syllable_marked
from workbench.project.recordings.utterance import Utterance
from workbench.ui.annotations.stress_commands import toggle_stress
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.editor.signal_lanes import EditorLane
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Drag, Frame, Hover, Pointer, draw_verticals

_NARROWEST_PIXELS = 4
_TONE_PIXELS = 26
"""A syllable must be this wide to show its tone beside its stress."""
_DOT_PIXELS = {PRIMARY: 4.0, SECONDARY: 3.5, UNSTRESSED: 1.3}
_STRESSES = {PRIMARY: "primary stress", SECONDARY: "secondary stress", UNSTRESSED: "unstressed"}
_PITCHES = {PRIMARY: "accent nucleus, after which the pitch falls", SECONDARY: "high", UNSTRESSED: "low"}


@dataclass(frozen=True, eq=False)
class _Syllables:
    """What the lane draws of one utterance."""

    utterance: Utterance
    found: list[LabelledSyllable]
    firsts: Ints
    stops: Ints
    group_starts: frozenset[int]
    corrected: frozenset[int]
    lost: list[StressMark]
    """The marks whose syllable is gone."""

    @staticmethod
    def of(utterance: Utterance) -> "_Syllables":
        found = stress_edits.syllables(utterance)
        numbers = {mark: syllable_marked(mark, found, utterance.rate) for mark in utterance.stresses}
        return _Syllables(
            utterance,
            found,
            np.array([each.first for each in found], np.int64),
            np.array([each.stop for each in found], np.int64),
            frozenset(group.start for group in stress_edits.stress_groups(utterance, found)),
            frozenset(number for number in numbers.values() if number is not None),
            [mark for mark, number in numbers.items() if number is None],
        )


class StressLane(EditorLane):
    height = 16

    def __init__(self, model: EditorModel) -> None:
        super().__init__(model)
        self._cached: _Syllables | None = None

    @property
    def _syllables(self) -> _Syllables:
        if self._cached is None or self._cached.utterance is not self.model.saved:
            self._cached = _Syllables.of(self.model.saved)
        return self._cached

    @property
    def _shows_accent(self) -> bool:
        return stress_edits.has_accent_phrases(self.model.saved)

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        self.title = "accent" if self._shows_accent else "stress"
        super().paint_axis(painter, rect)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        syllables, theme, bounds_s, rect = self._syllables, colours(), self.model.bounds_s, frame.rect
        self.paint_selection(painter, frame)
        starts_s, ends_s = bounds_s[syllables.firsts], bounds_s[syllables.stops]
        lefts, rights = frame.x(starts_s), frame.x(ends_s)
        is_seen = (ends_s > frame.start_s) & (starts_s < frame.end_s) & (rights - lefts >= _NARROWEST_PIXELS)
        edges = np.append(lefts[is_seen], rights[is_seen])
        draw_verticals(painter, edges, rect.top(), rect.bottom() + 1, tint(theme.line))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_one = self._paint_pitch if self._shows_accent else self._paint_stress
        for number in np.flatnonzero(is_seen).tolist():
            box = frame.box(starts_s[number], ends_s[number])
            if number in syllables.corrected:
                painter.fillRect(box, tint(theme.highlight, 45))
            paint_one(painter, box, number, tint(theme.highlight if number in syllables.corrected else theme.text))
        painter.setPen(tint(theme.alarm))
        for mark in syllables.lost:
            middle = frame.x((mark.start + mark.end) / 2 / self.model.rate)
            painter.drawText(QRectF(middle - 8, rect.top(), 16, rect.height()), Qt.AlignmentFlag.AlignCenter, "?")

    def _paint_stress(self, painter: QPainter, box: QRectF, number: int, colour: QColor) -> None:
        """Draws a full dot for primary stress, a ring for secondary, a speck for none, and nothing if it is unknown."""
        syllable = self._syllables.found[number]
        painter.setPen(QPen(colour, 1.2))
        painter.setBrush(Qt.BrushStyle.NoBrush if syllable.stress == SECONDARY else colour)
        if radius := _DOT_PIXELS.get(syllable.stress):
            radius = min(radius, box.width() / 2 - 1)
            painter.drawEllipse(box.center(), radius, radius)
        if (tone := self._tone(syllable)) and box.width() >= _TONE_PIXELS:
            painter.drawText(box.adjusted(box.width() / 2 + 6, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, str(tone))

    def _paint_pitch(self, painter: QPainter, box: QRectF, number: int, colour: QColor) -> None:
        """Draws a line that is high or low, breaks between accent phrases, and falls from a dot at the nucleus."""
        found, starts = self._syllables.found, self._syllables.group_starts
        high, low, stress = box.top() + 4.5, box.bottom() - 3, found[number].stress
        left, y = box.left() + 3 * (number in starts), low if stress == UNSTRESSED else high
        right = box.right() - 3 * (number + 1 in starts)
        painter.setPen(QPen(colour, 1.5))
        painter.drawLine(QPointF(left, y), QPointF(right, y))
        if number not in starts and stress != UNSTRESSED and found[number - 1].stress == UNSTRESSED:
            painter.drawLine(QPointF(left, low), QPointF(left, high))
        if stress == PRIMARY:
            painter.drawLine(QPointF(right, high), QPointF(right, low))
            painter.setBrush(colour)
            painter.drawEllipse(QPointF(box.center().x(), high), 2.8, 2.8)

    def _tone(self, syllable: LabelledSyllable) -> int:
        return self.model.saved.match.transcription.tokens[syllable.first].tone

    def _number_at(self, pointer: Pointer) -> int | None:
        phone, syllables = self.model.saved.labels.index_at(self.model.sample_at(pointer.time_s)), self._syllables
        return next(iter(np.flatnonzero((syllables.firsts <= phone) & (phone < syllables.stops)).tolist()), None)

    def press(self, pointer: Pointer) -> Drag | None:
        if (number := self._number_at(pointer)) is None:
            return super().press(pointer)
        syllable, bounds = self._syllables.found[number], self.model.saved.labels.bounds
        self.model.select(bounds[syllable.first], bounds[syllable.stop], Tier.PHONES)
        return None

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)
        if self._number_at(pointer) is not None:
            toggle_stress(self.model, PRIMARY)

    def hover(self, pointer: Pointer) -> Hover:
        syllables, sample = self._syllables, self.model.sample_at(pointer.time_s)
        if any(mark.start <= sample < mark.end for mark in syllables.lost):
            return Hover("You set the stress of a syllable that is no longer here. Revert the stress to forget it.")
        if (number := self._number_at(pointer)) is None:
            return Hover()
        syllable, names = syllables.found[number], _PITCHES if self._shows_accent else _STRESSES
        facts = [names.get(syllable.stress, "stress unknown")]
        facts += [f"tone {self._tone(syllable)}"] * bool(self._tone(syllable))
        facts += ["set by you"] * (number in syllables.corrected)
        phones = " ".join(self.model.saved.labels.phones[syllable.first : syllable.stop])
        what = "accent" if self._shows_accent else "stress"
        advice = f"take the {what} away" if syllable.stress == PRIMARY else f"put the {what} here"
        return Hover(f"{phones}: {', '.join(facts)}\nDouble-click to {advice}.")
