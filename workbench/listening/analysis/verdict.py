"""A summary in plain words: what was found, how, and what to keep in mind."""

from collections.abc import Iterator, Mapping, Sequence

from workbench.listening.analysis.crossed import ALPHA, FEWEST_SENTENCES
from workbench.listening.analysis.outcomes import SHARES
from workbench.listening.analysis.summary import Pair, Summary
from workbench.listening.model import Kind
from workbench.plurals import count_of

_SMALL_PANEL = 6
_FEW_ANSWERS = 30
_MOST_FINDINGS = 3
_TOO_FEW = "Too few answers to tell"


def verdict(summary: Summary, only_scale: str = "") -> str:
    """A line for each scale."""
    if not summary.ratings.rows:
        return f"{_TOO_FEW}: nobody has answered yet."
    if not summary.counted:
        return f"{_TOO_FEW}: every listener is excluded."
    lines = {scale: _on_scale(summary, scale) for scale in summary.scales if only_scale in ("", scale)}
    return "\n".join(f"{scale}: {line}" if len(summary.scales) > 1 else line for scale, line in lines.items())


def method(kind: str) -> str:
    text = (
        "One listener's answers are not independent, so intervals and tests take the listener as the unit, and add the "
        "variation among sentences. p is Holm-corrected over the pairs of each scale."
    )
    if kind in SHARES:
        text += " The exact binomial p pools all answers and speaks only of these listeners, so the verdict rests on p."
    if kind == Kind.MUSHRA:
        text += " The verdict leaves aside the anchors, and the reference if there are other systems to compare."
    return text


def notes(summary: Summary) -> Iterator[str]:
    if empty := summary.ratings.empty_scores:
        yield f"Left out {count_of(empty, 'empty score')}."
    if respelt := summary.ratings.respelt:
        examples = ", ".join(f"{name!r} for {usual!r}" for name, usual in list(respelt.items())[:3])
        yield f"Merged {count_of(len(respelt), 'other spelling')} of a name: {examples}."
    if excluded := sum(not each.included for each in summary.listeners):
        yield f"Excluded {excluded} of {count_of(len(summary.listeners), 'listener')}."
    if 0 < (sentences := len({each.sentence for each in summary.counted})) < FEWEST_SENTENCES:
        yield f"With only {count_of(sentences, 'sentence')}, the result may not hold for others."
    if any(pair.differs and pair.listeners < _SMALL_PANEL for pair in summary.pairs):
        yield f"Fewer than {_SMALL_PANEL} listeners is a small panel: confirm the result with more."


def measure_name(kind: str, scale: str) -> str:
    names: dict[str, str] = {
        Kind.PREFERENCE: "Preferred (%)",
        Kind.ABX: "Right answers (%)",
        Kind.COMPARISON: "Better than the other by",
        Kind.TYPING: f"{scale.capitalize()} (%)",
    }
    return names.get(kind, f"Score, {scale}")


def p_text(p: float | None) -> str:
    return "" if p is None else "<0.001" if p < 0.001 else f"{p:.3f}"


def _p_is(p: float | None) -> str:
    return f"p = {p_text(p)}".replace("= <", "< ")


def _on_scale(summary: Summary, scale: str) -> str:
    pairs = [pair for pair in summary.pairs if pair.scale == scale]
    if not pairs:
        return "Only one system was rated, so there is nothing to compare."
    return _findings(_newsworthy(pairs, summary.ratings.roles), summary.kind)


def _newsworthy(pairs: Sequence[Pair], roles: Mapping[str, str]) -> Sequence[Pair]:
    """That an anchor loses is no news. Nor is that the reference wins, unless only one system was set against it."""
    for dull in ({"anchor", "reference"}, {"anchor"}):
        if kept := [pair for pair in pairs if not {roles.get(pair.a), roles.get(pair.b)} & dull]:
            return kept
    return pairs


def _findings(pairs: Sequence[Pair], kind: str) -> str:
    found = sorted((pair for pair in pairs if pair.differs), key=lambda pair: pair.p or 0)
    if not found:
        return _nothing_found(pairs, kind)
    if len(found) > _MOST_FINDINGS:
        return _overview(pairs, found, kind)
    rest = len(pairs) - len(found)
    others = [f"No difference was shown for {count_of(rest, 'other pair')}."] if rest else []
    return " ".join([*(_finding(pair, kind) for pair in found), *others])


def _ranked(pair: Pair, kind: str) -> tuple[str, str]:
    lead = pair.estimate - 50 if kind in SHARES else -pair.estimate if kind == Kind.TYPING else pair.estimate
    return (pair.a, pair.b) if lead >= 0 else (pair.b, pair.a)


def _finding(pair: Pair, kind: str) -> str:
    (better, worse), p = _ranked(pair, kind), _p_is(pair.p)
    if kind == Kind.ABX:
        return f"Listeners can tell {pair.a} from {pair.b} ({pair.estimate:.0f}% right, {p})."
    if kind == Kind.PREFERENCE:
        return f"Listeners prefer {better} to {worse} ({max(pair.estimate, 100 - pair.estimate):.0f}%, {p})."
    if kind == Kind.TYPING:
        return f"{better} is understood better than {worse} (error rate {abs(pair.estimate):.1f} points lower, {p})."
    return f"{better} is rated better than {worse} (by {abs(pair.estimate):.2f} points, {p})."


def _overview(pairs: Sequence[Pair], found: Sequence[Pair], kind: str) -> str:
    count = f"{len(found)} of {len(pairs)} pairs differ."
    names = {name for pair in pairs for name in (pair.a, pair.b)}
    winners = [_ranked(pair, kind)[0] for pair in found]
    best = max(sorted(names), key=winners.count)
    if kind != Kind.ABX and winners.count(best) == len(names) - 1:
        return f"{best} does better than each of the others. In all, {count}"
    return f"{count} The clearest: {_finding(found[0], kind)}"


def _nothing_found(pairs: Sequence[Pair], kind: str) -> str:
    pair = min(pairs, key=lambda pair: (2 if pair.p_uncorrected is None else pair.p_uncorrected, pair.p_binomial or 1))
    if pair.low is None or pair.high is None or pair.listeners < _SMALL_PANEL or pair.n < _FEW_ANSWERS:
        text = f"{_TOO_FEW}: {count_of(pair.n, 'answer')} from {count_of(pair.listeners, 'listener')}. Add listeners."
        if pair.listeners == 1 and pair.p_binomial is not None and pair.p_binomial * len(pairs) < ALPHA:
            better, worse = _ranked(pair, kind)
            does = f"tell {better} from" if kind == Kind.ABX else f"prefer {better} to"
            text += f" This one listener does {does} {worse} (exact {_p_is(pair.p_binomial)})."
        return text
    if kind == Kind.ABX:
        span = f"they tell {pair.a} from {pair.b} {pair.low:.0f}% to {pair.high:.0f}% of the time, and chance is 50%"
    elif kind == Kind.PREFERENCE:
        span = f"the preference for {pair.a} over {pair.b} may be from {pair.low:.0f}% to {pair.high:.0f}%"
    else:
        span = f"{pair.a} minus {pair.b} may be from {pair.low:+.2f} to {pair.high:+.2f} points"
    alone = "taken by itself, " if len(pairs) > 1 else ""
    return f"No difference was shown ({_p_is(pair.p)}). That does not make them equal: {alone}{span}."
