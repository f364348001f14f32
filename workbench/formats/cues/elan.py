"""Reads ELAN's annotation files (.eaf), which are XML."""

import re
from xml.etree.ElementTree import Element, ParseError, fromstring

from workbench.formats.labels.label_file import LabelFile, Malformed, quoted
from workbench.formats.labels.times import checked_time, parse_number
from workbench.plurals import count_of
from workbench.speech.labels import Interval, Tier

_DECLARATION = re.compile(r"<!(DOCTYPE|ENTITY)", re.IGNORECASE)
_DEEPEST_REFERENCE = 20


def parse_elan(text: str) -> LabelFile:
    """Returns the file's tiers. An annotation that refers to another takes that one's times.

    Several annotations that divide one between them, without times of their own, are joined into one label.
    """
    document = _document(text)
    origin_s = _origin_s(document)
    slots = {
        slot.get("TIME_SLOT_ID"): _seconds(value) + origin_s
        for slot in document.iterfind("TIME_ORDER/TIME_SLOT")
        if (value := slot.get("TIME_VALUE"))
    }
    annotations = {each.get("ANNOTATION_ID"): each for each in document.iterfind("TIER/ANNOTATION/*")}
    tiers, notes = [], []
    for tier in document.iterfind("TIER"):
        name, untimed = tier.get("TIER_ID", ""), 0
        labels: dict[tuple[float, float], list[str]] = {}
        for annotation in tier.iterfind("ANNOTATION/*"):
            timed = _timed_ancestor(annotation, annotations)
            start_s, end_s = (slots.get(timed.get(f"TIME_SLOT_REF{end}", "")) for end in (1, 2))
            if start_s is None or end_s is None:
                untimed += 1
            else:
                labels.setdefault((start_s, end_s), []).extend(annotation.findtext("ANNOTATION_VALUE", "").split())
        if untimed:
            notes.append(f"the tier {quoted(name)} has {count_of(untimed, 'annotation')} without times, left out")
        tiers.append(Tier(name, tuple(Interval(*span, " ".join(words)) for span, words in sorted(labels.items()))))
    return LabelFile("elan", tuple(tiers), notes=tuple(notes))


def _document(text: str) -> Element:
    # An entity can name another file or grow without bound, and ELAN never writes one.
    if _DECLARATION.search(text):
        raise Malformed("declares a document type or an entity, which is not read; save it again in ELAN")
    try:
        document = fromstring(text.lstrip())
    except ParseError as error:
        raise Malformed(f"damaged XML: {error}") from error
    if document.tag != "ANNOTATION_DOCUMENT":
        raise Malformed("XML, but not an ELAN annotation document")
    return document


def _origin_s(document: Element) -> float:
    """Returns the time in the recording from which the annotations count. It is not 0 if media were synchronised."""
    media = document.findall("HEADER/MEDIA_DESCRIPTOR")
    media.sort(key=lambda medium: not medium.get("MIME_TYPE", "").startswith("audio"))
    return _seconds(media[0].get("TIME_ORIGIN") or "0") if media else 0.0


def _seconds(milliseconds: str) -> float:
    return checked_time(parse_number(milliseconds.strip()) / 1000)


def _timed_ancestor(annotation: Element, annotations: dict[str | None, Element]) -> Element:
    for _ in range(_DEEPEST_REFERENCE):
        if (parent := annotations.get(annotation.get("ANNOTATION_REF", ""))) is None:
            break
        annotation = parent
    return annotation
