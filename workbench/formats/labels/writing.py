"""The formats that labels can be written in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.labels.full_context.names import bare_phones
from workbench.formats.labels.htk import format_htk, format_mlf
from workbench.formats.labels.repair import end_to_end
from workbench.formats.labels.roles import find_roles, main_tier
from workbench.formats.labels.rows import format_rows
from workbench.formats.labels.textgrid import format_textgrid
from workbench.formats.labels.times import TIMIT_RATE
from workbench.formats.labels.xlabel import format_xlabel
from workbench.formats.textfile import write_text
from workbench.speech.labels import Tier


@dataclass(frozen=True)
class LabelFormat:
    title: str
    suffix: str
    spell: Callable[[Sequence[Tier], int], str]
    """One utterance's text, from its tiers and its sample rate."""
    encoding: str = "utf-8"
    holds_tiers: bool = False


def _textgrid(tiers: Sequence[Tier], rate: int, is_short: bool = False) -> str:
    roles = find_roles(tiers)
    titles = {id(roles.phones): "phones", id(roles.words): "words", id(roles.sentence): "sentence"}
    named = [
        replace(bare_phones(tier) if tier is roles.phones else tier, name=tier.name or titles.get(id(tier), ""))
        for tier in tiers
    ]
    return format_textgrid(named, is_short)


def _bare(tiers: Sequence[Tier]) -> Tier:
    tier = main_tier(tiers)
    return bare_phones(tier) if tier is find_roles(tiers).phones else tier


def _mlf_entry(tiers: Sequence[Tier]) -> str:
    roles = find_roles(tiers)
    if roles.phones and roles.words:
        return format_htk(roles.phones, Tier("words", tuple(end_to_end(roles.words.intervals, 0.0))))
    return format_htk(main_tier(tiers))


def _timit(tiers: Sequence[Tier], rate: int) -> str:
    return format_rows(_bare(tiers), lambda time_s: str(round(time_s * rate)), " ", "h#")


LABEL_FORMATS: Mapping[str, LabelFormat] = {
    "textgrid": LabelFormat("Praat TextGrid", ".TextGrid", _textgrid, holds_tiers=True),
    "textgrid-short": LabelFormat(
        "Praat TextGrid, short", ".TextGrid", lambda tiers, rate: _textgrid(tiers, rate, True), holds_tiers=True
    ),
    "textgrid-utf16": LabelFormat("Praat TextGrid, UTF-16", ".TextGrid", _textgrid, "utf-16", holds_tiers=True),
    "htk": LabelFormat("HTK or HTS, mono", ".lab", lambda tiers, _: format_htk(_bare(tiers))),
    "hts": LabelFormat("HTS, full-context", ".lab", lambda tiers, _: format_htk(main_tier(tiers))),
    "mlf": LabelFormat("HTK master label file", ".mlf", lambda tiers, _: _mlf_entry(tiers)),
    "xlabel": LabelFormat("Festival xlabel", ".lab", lambda tiers, _: format_xlabel(_bare(tiers))),
    "julius": LabelFormat("Julius", ".lab", lambda tiers, _: format_rows(_bare(tiers), "{:.7f}".format, " ", "sp")),
    "audacity": LabelFormat("Audacity", ".txt", lambda tiers, _: format_rows(_bare(tiers), "{:.6f}".format, "\t", "")),
    "timit": LabelFormat("TIMIT", ".phn", _timit),
}


def write_labels(path: Path, tiers: Sequence[Tier], format_name: str, rate: int = TIMIT_RATE) -> None:
    """A format that holds one tier gets the phones, or failing those the words. Only TIMIT needs the rate."""
    if format_name not in LABEL_FORMATS:
        raise FileError(path, f"no label format is called {format_name!r}; there are {', '.join(LABEL_FORMATS)}")
    if not tiers:
        raise FileError(path, "there are no labels to write")
    if format_name == "mlf":
        write_master_labels(path, {path.stem: tiers})
    else:
        label_format = LABEL_FORMATS[format_name]
        write_text(path, label_format.spell(tiers, rate), label_format.encoding)


def write_master_labels(path: Path, utterances: Mapping[str, Sequence[Tier]]) -> None:
    bodies = {name: _mlf_entry(tiers) if tiers else "" for name, tiers in utterances.items()}
    write_text(path, format_mlf(bodies))
