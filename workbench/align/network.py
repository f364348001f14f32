"""The ways that a text can be spoken, as a left-to-right network of HMM states."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.align.states import MIDDLE, NO_CONTEXT, OFFSET, ONSET, States
from workbench.arrays import Floats, Ints
from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.reading import Break, Word, phones_of
from workbench.speech.segmentation import MAX_SEGMENTS

_START = -1
_MOST_VARIANTS = 16
# Costs are in log-likelihood, which overlapping frames overstate several times.
_VARIANT_COST = 20.0
_PAUSE_COST = 70.0
_BREAK_COST = 10.0
_EDGE_FRAMES = 2
_INNER_PAUSE_EDGE_FRAMES = 5
FEWEST_FRAMES = 2 * _EDGE_FRAMES + 1


class AlignmentFailed(WorkbenchError):
    """The text cannot be laid over the recording."""


@dataclass(frozen=True, eq=False)
class Network:
    """A state that must last several frames is that many nodes. Every arc leads to a later node."""

    phones: Ints
    """One for each place in the text where a phone may be spoken."""
    states: States
    node_states: Ints
    node_places: Ints
    first_arcs: Ints
    """The arcs into node `n` are `first_arcs[n]` up to `first_arcs[n + 1]`."""
    sources: Ints
    """Each arc's node of origin; -1 is the start."""
    costs: Floats
    finals: Ints


def word_network(words: Sequence[Word], phoneset: PhoneSet) -> Network:
    """Any pronunciation of each word, with or without a pause between words and at the ends."""
    if not words:
        raise AlignmentFailed("the transcript has no words that can be spoken")
    phones: list[int] = []
    links: list[tuple[int, int, float]] = []

    def add(phone: int, after: Sequence[int], cost: float) -> int:
        links.extend((source, len(phones), cost) for source in after)
        phones.append(phone)
        return len(phones) - 1

    ends, longest = [_START, add(SILENCE_NUMBER, [_START], 0.0)], 1
    for number, word in enumerate(words):
        variants, before, ends = _variants(word, phoneset), ends, []
        for rank, variant in enumerate(variants):
            place = add(variant[0], before, _VARIANT_COST if rank else 0.0)
            for phone in variant[1:]:
                place = add(phone, [place], 0.0)
            ends.append(place)
        cost = _PAUSE_COST if word.break_after == Break.NONE else _BREAK_COST
        ends.append(add(SILENCE_NUMBER, ends, cost if number < len(words) - 1 else 0.0))
        longest += len(variants[0])
        if longest > MAX_SEGMENTS:
            raise AlignmentFailed(f"the transcript has over {MAX_SEGMENTS:,} phones; split the recording")
    links.extend((source, len(phones), 0.0) for source in ends)
    before_link, after_link, costs = (np.array(column) for column in zip(*links, strict=True))
    return _expand(np.array(phones), before_link, after_link, costs)


def string_network(phones: Ints) -> Network:
    """Just these phones, with a node for each state."""
    nodes = np.arange(3 * len(phones))
    first_arcs, costs = np.arange(len(nodes) + 1), np.zeros(len(nodes))
    return Network(phones, States.of(phones), nodes, nodes // 3, first_arcs, nodes - 1, costs, nodes[-1:])


def _variants(word: Word, phoneset: PhoneSet) -> list[tuple[int, ...]]:
    try:
        spelled = (tuple(phoneset.numbers[name] for name in phones_of(each)) for each in word.pronunciations)
        return list(dict.fromkeys(spelled))[:_MOST_VARIANTS]
    except KeyError as error:
        raise AlignmentFailed(f"the word {word.text!r} has the phone {error}, which the phone set lacks") from None


def _expand(phones: Ints, before: Ints, after: Ints, costs: Floats) -> Network:
    """Each link between two places becomes the offset of one and the onset of the other; each place, a middle.

    Links come sorted by `after`, and those that end the text lead to `len(phones)`.
    """
    count, links, places = len(phones), np.arange(len(before)), np.arange(len(phones))
    offsets = 2 * links + after
    onsets, middles = offsets + 1, 2 * np.searchsorted(after, places, side="right") + places
    owners, parts, neighbours = np.full((3, 2 * len(links) + count), _START)
    owners[offsets], parts[offsets], neighbours[offsets] = before, OFFSET, after
    owners[onsets], parts[onsets], neighbours[onsets] = after, ONSET, before
    owners[middles], parts[middles] = places, MIDDLE
    padded = np.append(phones, NO_CONTEXT)
    states = States(np.maximum(padded[owners], SILENCE_NUMBER), parts, padded[neighbours])

    is_inner_pause = (states.phones == SILENCE_NUMBER) & (owners > 0) & (owners < count - 1)
    repeats = np.where(is_inner_pause, _INNER_PAUSE_EDGE_FRAMES, _EDGE_FRAMES)
    repeats[middles] = 1
    repeats[(owners == _START) | (owners == count)] = 0
    last_nodes = np.cumsum(repeats) - 1
    node_states = np.arange(len(repeats)).repeat(repeats)

    # A node follows the one before it, except where a link leaves one middle and where it joins the next.
    middle_nodes, link_nodes = last_nodes[middles], last_nodes[offsets] - repeats[offsets] + 1
    follows = np.ones(len(node_states), bool)
    follows[middle_nodes] = follows[link_nodes] = False
    inner, joins = np.flatnonzero(follows), after < count
    targets = np.concatenate([inner, link_nodes, middle_nodes[after[joins]]])
    sources = np.concatenate([inner - 1, np.append(middle_nodes, _START)[before], last_nodes[onsets[joins]]])
    arc_costs = np.concatenate([np.zeros(len(inner)), costs, np.zeros(joins.sum())])
    order = np.argsort(targets, kind="stable")
    first_arcs = np.searchsorted(targets[order], np.arange(len(node_states) + 1))
    finals = last_nodes[offsets[~joins]]
    return Network(
        phones, states, node_states, owners[node_states], first_arcs, sources[order], arc_costs[order], finals
    )
