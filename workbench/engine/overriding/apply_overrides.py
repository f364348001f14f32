"""Applies a sentence's overrides: drawn prosody to its plan, and pins, bans and kept units to its candidates."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from workbench.arrays import Bools
from workbench.engine.kept import Occurrence
from workbench.engine.models.intonation import POINTS
from workbench.engine.overrides import LONGEST_S, MOST_SEMITONES, SHORTEST_S, Ban, Overrides, Pin, spots_of
from workbench.engine.search.candidates import Pool, source_of
from workbench.engine.targets.plan import Plan
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import LOG_F0, SEMITONES_PER_LOG
from workbench.speech.reading import phones_of


def with_drawn_prosody(plan: Plan) -> Plan:
    """Returns the plan with the durations and F0 shifts that the user has set for its phones."""
    overrides = plan.overrides
    if not overrides.shapes:
        return plan
    durations_s, sound, imposed = plan.durations_s.copy(), plan.sound.copy(), plan.imposed.copy()
    shifts = np.zeros(len(imposed) + 2)
    for phone, spot in enumerate(spots_of(plan.transcription)):
        if shape := overrides.shapes.get(spot):
            imposed[phone] = is_spoken(plan.context[phone])
            shifts[phone + 1] = np.clip(shape.semitones, -MOST_SEMITONES, MOST_SEMITONES) / SEMITONES_PER_LOG
            if shape.duration_s:
                durations_s[phone] *= np.clip(shape.duration_s, SHORTEST_S, LONGEST_S) / durations_s[phone].sum()
    # A shift holds through the middle of its phone, and meets its neighbours' halfway at the boundaries.
    meeting = (shifts[:-1] + shifts[1:]) / 2
    sound[:, 1 : len(POINTS) - 1, LOG_F0] += shifts[1:-1, None]
    sound[:, 0, LOG_F0] += meeting[:-1]
    sound[:, -1, LOG_F0] += meeting[1:]
    return replace(plan, durations_s=durations_s, sound=sound, imposed=imposed)


def pin_of(pool: Pool, candidate: int) -> Pin:
    """Returns the pin that would force this candidate to be used at its place in the sentence."""
    column, row, targets = int(pool.column[candidate]), int(pool.rows[candidate]), pool.targets
    first = int(pool.columns.first[column])
    rows = np.flatnonzero(targets.phone == targets.phone[first])
    word, phone = spots_of(targets.plan.transcription)[targets.phone[first]]
    part, sample = float((first - rows[0] + 0.5) / len(rows)), int(pool.units.start[row : row + 2].sum() // 2)
    return Pin(word, phone, part, source_of(pool, candidate).utterance, sample, targets.are_frames, pool.name(column))


def ban_of(pool: Pool, candidate: int) -> Ban:
    """Returns the ban that would keep this candidate's stretch of recording out of the sentence."""
    source = source_of(pool, candidate)
    return Ban(
        source.utterance, source.start, max(source.end, source.start + 1), pool.name(int(pool.column[candidate]))
    )


def pinned_column(pool: Pool, pin: Pin) -> tuple[int, int] | None:
    """Returns the column that a pin applies to, and the number of the pinned target row within that column.

    It returns None if the sentence no longer has such a place, or if only one of the pin and the pool is for frames.
    """
    spots = spots_of(pool.targets.plan.transcription)
    if pin.is_frame != pool.targets.are_frames or (pin.word, pin.phone) not in spots:
        return None
    rows = np.flatnonzero(pool.targets.phone == spots.index((pin.word, pin.phone)))
    if not len(rows):
        return None
    target = int(rows[min(max(int(pin.part * len(rows)), 0), len(rows) - 1)])
    column = int(np.searchsorted(pool.columns.bounds, target, side="right")) - 1
    return column, target - int(pool.columns.first[column])


def with_pins_and_bans(pool: Pool) -> tuple[Pool, Bools | None]:
    """Returns the pool with any pinned units added, and which of its candidates the pins and bans allow.

    The units of kept renderings count as pins that give way to the sentence's own pins and bans. The second value is
    None if there is nothing to apply. Whatever cannot be honoured adds a notice to the pool.
    """
    plan = pool.targets.plan
    overrides, without = plan.overrides, pool.voice.numbers.get(plan.without, -1)
    if not overrides.pins and not overrides.bans and not plan.kept:
        return pool, None
    pinned, notices = {}, []
    for pin in overrides.pins:
        place = pinned_column(pool, pin)
        row = _pinned_row(pool, pin, *place, without) if place else None
        if place and row is not None:
            pool, pinned[place[0]] = pool.including(place[0], row)[0], row
        else:
            notices.append(f"The pin of {pin.name} from {pin.utterance} does not fit the sentence now, and is ignored.")
    pool, held = _with_kept_units(pool, pinned.keys(), without)
    allowed = ~_banned(pool, overrides)
    for column, row in held.items():
        candidates = slice(*pool.offsets[column : column + 2])
        if allowed[candidates][pool.rows[candidates] == row].all():
            pinned[column] = row
    for column, row in pinned.items():
        candidates = slice(*pool.offsets[column : column + 2])
        allowed[candidates] = pool.rows[candidates] == row
    for column in np.flatnonzero(np.add.reduceat(allowed, pool.offsets[:-1]) == 0).tolist():
        allowed[slice(*pool.offsets[column : column + 2])] = True
        notices.append(f"Every candidate for {pool.name(column)} is banned, so one is used all the same.")
    return pool.noting(notices), allowed


def _with_kept_units(pool: Pool, pinned: Collection[int], without: int) -> tuple[Pool, dict[int, int]]:
    """Returns the pool with the units of kept renderings added, and the row that each of their columns must take."""
    held, notices = {}, []
    for occurrence in pool.targets.plan.kept:
        causes = []
        if pool.targets.are_frames:
            causes = ["frames cannot be kept"] * bool(occurrence.kept.overrides.pins)
        for column, pins, is_free in [] if pool.targets.are_frames else _kept_columns(pool, occurrence):
            rows = [_pinned_row(pool, pin, column, within, without) for within, pin in enumerate(pins)]
            if rows[0] is not None and len(set(rows)) == 1:
                pool = pool.including(column, rows[0])[0]
                if not is_free and column not in pinned:
                    held[column] = rows[0]
            elif not is_free and column not in pinned:
                causes.append(_why_not_held(pool, pins))
        if causes:
            because = "; ".join(dict.fromkeys(causes))
            notices.append(f"Some units of the kept “{occurrence.phrase}” are chosen afresh: {because}.")
    return pool.noting(notices), held


def _kept_columns(pool: Pool, occurrence: Occurrence) -> Iterator[tuple[int, list[Pin], bool]]:
    """Yields each column that lies wholly within a kept rendering, the pins of its half phones, and whether it is free.

    A unit at the edge of a word is free if the word now has another phone beside it. The search may then keep that
    unit or take one that joins better. A word of one phone is all edge, and stays as it was kept.
    """
    transcription, kept, bounds = pool.targets.plan.transcription, occurrence.kept, pool.columns.bounds
    starts, phones = {word: first for word, first, _ in transcription.word_spans()}, transcription.phones
    pins, free = {}, set()
    for pin in kept.overrides.pins:
        length, half = len(phones_of(kept.overrides.pronunciations[pin.word])), int(pin.part >= 0.5)
        phone = starts[occurrence.words[pin.word]] + pin.phone
        if pin.is_frame or not 0 <= pin.phone < length or phone + 1 >= len(phones):
            continue
        target = int(np.searchsorted(pool.targets.phone, phone)) + half
        pins[target] = pin
        is_edge = length > 1 and pin.phone == (0, length - 1)[half]
        if is_edge and phones[phone + (-1, 1)[half]] != kept.neighbours[pin.word][half]:
            free.add(target)
    for column in np.unique(np.searchsorted(bounds, list(pins), side="right") - 1).tolist():
        targets = range(bounds[column], bounds[column + 1])
        if all(target in pins for target in targets):
            yield column, [pins[target] for target in targets], free.issuperset(targets)


def _why_not_held(pool: Pool, pins: list[Pin]) -> str:
    """Says why the kept half phones of one column cannot be used there."""
    voice, rows = pool.voice, []
    for pin in pins:
        recording = voice.numbers.get(pin.utterance)
        if recording is None or not voice.recordings["row_count"][recording]:
            return f"{pin.utterance} is not in the voice"
        if pin.utterance == pool.targets.plan.without:
            return f"{pin.utterance} is left out"
        rows.append(voice.row_at(recording, pin.sample) or 0)
    if (np.diff(rows) != 1).any():
        return "they do not fit this unit scheme"
    return "they are banned from the voice, labelled otherwise now, or not among those that this preset may use"


def _pinned_row(pool: Pool, pin: Pin, column: int, within: int, without: int) -> int | None:
    """Returns the first row of the pinned unit, or None if it is gone, unusable or of the wrong phones."""
    voice, units = pool.voice, pool.units
    recording = voice.numbers.get(pin.utterance, without)
    if recording == without:
        return None
    if pin.is_frame:
        holding = (
            (units.recording[:-1] == recording) & (units.start[:-1] <= pin.sample) & (pin.sample < units.start[1:])
        )
        found = np.flatnonzero(holding & (units.context[:-1, Context.USABLE] > 0))
        return int(found[-1]) if len(found) else None
    first, stop = pool.columns.bounds[column : column + 2]
    wanted, row = pool.targets.context[first:stop], voice.row_at(recording, pin.sample)
    if row is None:
        return None
    # An edit may have moved the phone's centre past the pinned sample.
    row = row - row % 2 + int(wanted[within, Context.HALF]) - within
    found_rows = units.context[max(row, 0) : row + len(wanted)]
    fits = (
        np.array_equal(found_rows[:, Context.PHONE], wanted[:, Context.PHONE]) and found_rows[:, Context.USABLE].all()
    )
    return row if fits else None


def _banned(pool: Pool, overrides: Overrides) -> Bools:
    """Returns which candidates overlap a banned stretch by at least half of the shorter of the two.

    Comparing stretches of audio, rather than units, lets a ban hold under every unit scheme.
    """
    units, banned = pool.units, np.zeros(len(pool), bool)
    recording, start, end = (
        units.recording[pool.rows],
        units.start[pool.rows],
        units.start[pool.ends(np.arange(len(pool)))],
    )
    for ban in overrides.bans:
        overlap = np.minimum(end, ban.end) - np.maximum(start, ban.start)
        is_there = recording == pool.voice.numbers.get(ban.utterance, -1)
        banned |= is_there & (2 * overlap >= np.minimum(end - start, ban.end - ban.start))
    return banned
