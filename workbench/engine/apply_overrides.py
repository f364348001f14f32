"""Applies a sentence's overrides: drawn prosody to its plan, and pins and bans to its pool of candidates."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools
from workbench.engine.models.intonation import POINTS
from workbench.engine.overrides import LONGEST_S, MOST_SEMITONES, SHORTEST_S, Ban, Overrides, Pin, spots_of
from workbench.engine.search.candidates import Pool, source_of
from workbench.engine.targets.plan import Plan
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import LOG_F0, SEMITONES_PER_LOG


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

    The second value is None if there are no pins or bans. One that cannot be honoured adds a notice to the pool.
    """
    plan = pool.targets.plan
    overrides, without = plan.overrides, pool.voice.numbers.get(plan.without, -1)
    if not overrides.pins and not overrides.bans:
        return pool, None
    pinned, notices = {}, []
    for pin in overrides.pins:
        place = pinned_column(pool, pin)
        row = _pinned_row(pool, pin, *place, without) if place else None
        if place and row is not None:
            pool, pinned[place[0]] = pool.including(place[0], row)[0], row
        else:
            notices.append(f"The pin of {pin.name} from {pin.utterance} does not fit the sentence now, and is ignored.")
    allowed = ~_banned(pool, overrides)
    for column, row in pinned.items():
        candidates = slice(*pool.offsets[column : column + 2])
        allowed[candidates] = pool.rows[candidates] == row
    for column in np.flatnonzero(np.add.reduceat(allowed, pool.offsets[:-1]) == 0).tolist():
        allowed[slice(*pool.offsets[column : column + 2])] = True
        notices.append(f"Every candidate for {pool.name(column)} is banned, so one is used all the same.")
    return pool.noting(notices), allowed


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
