"""A candidate in words."""

from collections.abc import Mapping

from workbench.engine.preset import all_settings
from workbench.engine.search.candidates import source_of
from workbench.engine.units.context import Context
from workbench.engine.waveform.synthesis import Synthesis
from workbench.ui.speech.passage import Cell, Passage

_INDENT = "\N{NO-BREAK SPACE}" * 3


def source_line(sentence: Synthesis, candidate: int) -> str:
    source, rate = source_of(sentence.pool, candidate), sentence.rate
    return f"{source.utterance} at {source.start / rate:.3f} s, {1000 * (source.end - source.start) / rate:.0f} ms"


def context_line(sentence: Synthesis, candidate: int) -> str:
    """The phones around the candidate in its recording."""
    pool, names = sentence.pool, sentence.voice.phoneset.names
    row = int(pool.rows[candidate])
    first, last = pool.units.context[row], pool.units.context[row + pool.columns.length[pool.column[candidate]] - 1]
    two_phones = not pool.targets.are_frames and row % 2 + pool.columns.length[pool.column[candidate]] > 2
    own = " ".join(names[each[Context.PHONE]] for each in ([first, last] if two_phones else [first]))
    before = f"{names[first[Context.FAR_LEFT]]} {names[first[Context.LEFT]]}"
    return f"{before} [{own}] {names[last[Context.RIGHT]]} {names[last[Context.FAR_RIGHT]]}"


def status_of(passage: Passage, cell: Cell) -> str:
    sentence, _ = passage.locate(cell.column)
    if cell == passage.chosen_cell(cell.column):
        return "chosen"
    if not sentence.lattice.allowed[cell.candidate]:
        return "ruled out by a pin, a ban or a kept word"
    return "not chosen" if cell.candidate in sentence.lattice.kept else "pruned"


def hover_text(passage: Passage, cell: Cell) -> str:
    sentence, column = passage.locate(cell.column)
    pool, weights = sentence.pool, sentence.lattice.preset.target
    name = pool.name(column)
    half = {"_L": ", the first half", "_R": ", the second half"}.get(name[-2:], "") * ("-" not in name)
    lines = [
        f"{name}{half} ({status_of(passage, cell)})",
        source_line(sentence, cell.candidate),
        f"Recorded as: {context_line(sentence, cell.candidate)}",
        "",
        f"Target cost {sentence.lattice.target_costs[cell.candidate]:.2f}",
        *_parts({f"target.{key}": weight * pool.target_cost(key)[cell.candidate] for key, weight in weights.items()}),
    ]
    if column:
        joins = sentence.path.swapped(column, cell.candidate)
        lines.append(f"Join from the chosen unit before: {joins.join_costs[column]:.2f}")
        if joins.joined[column]:
            lines += _parts({key: costs[column] for key, costs in joins.sub_costs.items() if key.startswith("join.")})
        else:
            lines.append(f"{_INDENT}They are neighbours in the recording.")
    return "\n".join(lines)


def _parts(costs: Mapping[str, float]) -> list[str]:
    """The dearest first, and those that cost nothing in one line."""
    titled = sorted(((cost, all_settings()[key].title) for key, cost in costs.items()), key=lambda part: -part[0])
    lines = [f"{_INDENT}{cost:.2f}{_INDENT}{title}" for cost, title in titled if cost >= 0.005]
    free = [title for _, title in titled[len(lines) :]]
    return [*lines, *(f"{_INDENT}0.00{_INDENT}{', '.join(free[at : at + 3])}" for at in range(0, len(free), 3))]
