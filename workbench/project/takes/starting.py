"""What a person chooses before recording a new voice: its name and place, its language, and its prompts."""

import re
from contextlib import suppress
from itertools import count
from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.progress import Progress, silent
from workbench.project.build.dictionaries import with_corpus_dictionary
from workbench.project.language_choice import LanguageChoice, Offer
from workbench.project.project import Project
from workbench.project.reports.pools import SentenceReader, builtin_pool
from workbench.project.takes.growing import create_empty_project
from workbench.project.takes.prompt_text import PromptText, Reported, read_prompt_text
from workbench.project.takes.prompts import use_text
from workbench.speech.phoneset import SILENT_PHONE, PhoneSet
from workbench.text.espeak.library import EspeakFailed, espeak_voices
from workbench.text.languages.dictionary import dictionary_language
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.letters import LETTERS

_LONGEST_NAME = 60
_NOT_IN_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f]')


def recordable_languages(progress: Progress = silent) -> list[Offer]:
    """Returns the languages that read text without a corpus to learn from."""
    offers = [Offer(each.code, each.name) for each in (ENGLISH, JAPANESE, LETTERS, dictionary_language())]
    with suppress(EspeakFailed):
        offers += sorted((Offer(voice.code, voice.name) for voice in espeak_voices()), key=lambda offer: offer.name)
    return offers


def free_name(place: Path) -> str:
    names = ("My voice" if number == 1 else f"My voice {number}" for number in count(1))
    return next(name for name in names if not (place / name).exists())


def new_folder(place: str, name: str) -> Path:
    """Makes and returns the empty folder for a voice, so that a name or place that will not do is known at once."""
    place, name = place.strip(), name.strip()
    if not name.strip("."):
        raise WorkbenchError("give the voice a name")
    if len(name) > _LONGEST_NAME:
        raise WorkbenchError(f"a name can have at most {_LONGEST_NAME} characters")
    if found := _NOT_IN_NAMES.search(name):
        raise WorkbenchError(f"the name is also a folder's, so it cannot contain {found[0]!r}")
    parent = Path(place)
    with suppress(RuntimeError):
        parent = parent.expanduser()
    if not parent.is_absolute():
        raise WorkbenchError("choose the folder in which to keep the voice")
    folder = parent / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise WorkbenchError(f"there is already something called “{name}” in that place; choose another name")
    except OSError as error:
        raise FileError.from_os(folder, error) from error
    return folder


def preview_prompts(choice: LanguageChoice, path: Path, progress: Progress = silent) -> PromptText:
    """Returns the prompts that a new project in this language would take from a text file."""
    language = with_corpus_dictionary(choice.language(), False, (), path.parent, progress)
    return read_prompt_text(path, SentenceReader(language, PhoneSet(language.code, (SILENT_PHONE,))), progress)


def start_project(
    folder: Path, choice: LanguageChoice, text: PromptText | None, progress: Progress = silent
) -> Project:
    """Returns a new, empty project whose prompts are `text`, or the built-in pool for None."""
    progress("Making the project", 0, 1)
    language = choice.language()
    sentences = text.sentences if text else [line for _, line in builtin_pool(language)]
    project = create_empty_project(folder, language, Reported(sentences, progress))
    try:
        if text:
            use_text(project.history, text)
        project.catalogue.set_settings(workspace="Record")
    except BaseException:
        project.close()
        raise
    return project
