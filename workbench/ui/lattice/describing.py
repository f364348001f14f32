"""A candidate in words."""

from workbench.engine.context import Context
from workbench.engine.preset import all_settings
from workbench.engine.synthesis import Synthesis, source_of
from workbench.ui.speech.passage import Cell, Passage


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
        return "ruled out by a pin or ban"
    return "searched" if cell.candidate in sentence.lattice.kept else "pruned"


def hover_text(passage: Passage, cell: Cell) -> str:
    sentence, column = passage.locate(cell.column)
    pool, settings, status = sentence.pool, all_settings(), status_of(passage, cell)
    lines = [
        f"{pool.name(column)} ({status})",
        source_line(sentence, cell.candidate),
        f"Recorded as: {context_line(sentence, cell.candidate)}",
        "",
        f"Target cost {sentence.lattice.target_costs[cell.candidate]:.2f}",
    ]
    for name, weight in sentence.lattice.preset.target.items():
        lines.append(
            f"\u2003{weight * pool.target_cost(name)[cell.candidate]:.2f}\u2003{settings[f'target.{name}'].title}"
        )
    if column:
        joins = sentence.path.swapped(column, cell.candidate)
        lines.append(f"Join from the chosen unit before: {joins.join_costs[column]:.2f}")
        if not joins.joined[column]:
            return "\n".join([*lines, "\u2003They are neighbours in the recording."])
        for key, costs in joins.sub_costs.items():
            if key.startswith("join."):
                lines.append(f"\u2003{costs[column]:.2f}\u2003{settings[key].title}")
    return "\n".join(lines)
