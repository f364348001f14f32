"""Finds the overrides that should follow an edit of the text box. It knows no widget."""

from workbench.engine.overrides import Overrides, sentence_key
from workbench.engine.overriding.carry_overrides import Carried, carry_overrides
from workbench.engine.overriding.renumber_overrides import on_present_words
from workbench.engine.pipeline import Request, make_plan
from workbench.engine.preset import builtin_preset
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.formats.ssml_text import is_ssml
from workbench.progress import Progress
from workbench.project.store.history import History, Kind
from workbench.speech.transcription import Transcription
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.ssml.splitting import sentences_of

CARRYING = "Carrying pins and bans to the edited text"


def may_carry(history: History, old: Request, new: Request) -> bool:
    """Says, without reading either text, whether the old one may have overrides for the new one to inherit."""
    if old.like or new.like or old.is_phones != new.is_phones or old.text == new.text:
        return False
    text = sentence_key(old.text)
    return any(is_ssml(text) or sentence_key(key) in text for key in history.texts(Kind.OVERRIDES))


def carried_by_edit(voice: Voice, old: Request, new: Request, progress: Progress) -> Carried:
    """Returns what the sentences of the new text inherit from those of the old."""
    language, preset = LABELS_ONLY if new.is_phones else voice.language, builtin_preset("default")

    def sentences(text: str) -> list[str]:
        found: list[str] = []
        for sentence in sentences_of(text, language):
            progress(CARRYING, len(found), 0)
            found.append(sentence.text)
        return found

    def read(text: str, overrides: Overrides) -> Transcription | None:
        try:
            request = Request(text, new.is_phones, overrides=overrides.within(voice.phoneset))
            return make_plan(voice, request, preset).transcription
        except WorkbenchError:
            return None

    try:
        before, after, stored = sentences(old.text), sentences(new.text), dict(voice.overrides)
    except WorkbenchError:
        before, after, stored = [], [], {}  # Speaking the text will say what is wrong with it.
    for text in stored.keys() & set(map(sentence_key, before)):
        if transcription := read(text, Overrides()):
            stored[text] = on_present_words(voice, text, stored[text], transcription.words)[0]
    return carry_overrides(before, after, stored, read)
