"""Gives an existing project a dictionary, or a new one, and keeps all that a person made."""

from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import format_phoneset, read_phoneset
from workbench.formats.textfile import write_text
from workbench.progress import Progress, silent
from workbench.project.build.dictionaries import dictionary_for
from workbench.project.project import Project
from workbench.project.store.catalogue import Origin, segmentation_from_json
from workbench.project.store.history import Kind
from workbench.project.store.phoneset_copy import PHONESET_FILE
from workbench.text.dictionary.from_labels import LabelledText
from workbench.text.languages.base import Language
from workbench.text.languages.dictionary import DictionaryLanguage


def change_language(project: Project, language: Language, progress: Progress = silent) -> None:
    """Makes a project read by a dictionary. `language` is `FROM_LABELS`, or comes from `dictionary_language`.

    The corpus's labels and all corrections stay. Labels that our aligner made are made again by the next build, in
    the new pronunciations. If the dictionary is refused, nothing has changed.
    """
    if project.refusal:
        raise WorkbenchError(project.refusal)
    if not isinstance(language, DictionaryLanguage):
        raise WorkbenchError(
            f"a project cannot change to the language {language.code}; it can take a dictionary (--dictionary FILE) "
            "or learn one (--language labels)"
        )
    path, before = project.folder / PHONESET_FILE, project.language
    edited = read_phoneset(path)
    recordings = [_labelled_text(project, name) for name in project.catalogue.records]
    dictionary = dictionary_for(language, recordings, edited, progress)
    had_phones = not before.reads_text or (isinstance(before, DictionaryLanguage) and before.had_phone_sentences)
    language = language.with_dictionary(dictionary, had_phones).learned_from([each.text for each in recordings])
    # No phone is taken out, because corrections and the lexicon may use it.
    phoneset = edited.extended(phone for phone in dictionary.phoneset.phones if phone.name not in edited.aliases)
    if phoneset != edited:
        write_text(path, format_phoneset(phoneset))
    aligned = [record for record in project.catalogue.records.values() if record.origin != Origin.SUPPLIED]
    if language.fingerprint != before.fingerprint:
        project.catalogue.update(replace(record, origin=Origin.NONE) for record in aligned)
    project.set_language(language, phoneset)


def _labelled_text(project: Project, name: str) -> LabelledText:
    """Returns a recording's text and supplied labels, as a person has corrected them."""
    supplied, history = project.catalogue.annotation(name)[0], project.history
    script, corrected = history.get(Kind.SCRIPT, name), history.get(Kind.LABELS, name)
    text = script["text"] if script else supplied.spoken or project.catalogue.records[name].text
    if corrected and supplied.phones:
        return LabelledText(text, segmentation_from_json(corrected).phones)
    return LabelledText(text, [each.label for each in supplied.phones], () if script else supplied.words)
