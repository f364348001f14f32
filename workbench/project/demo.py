"""The demo project, made from the telephone prompts that Debian packages for Asterisk."""

from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.progress import Progress, silent
from workbench.project.project import Project, is_project
from workbench.text.languages.english import ENGLISH

DEMO_AUDIO = Path("/usr/share/asterisk/sounds/en_US_f_Allison")
DEMO_TRANSCRIPTS = Path("/usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz")
DEMO_CREDIT = "Demo voice: spoken by Allison Smith, from the Asterisk core sounds, licensed under CC BY-SA 3.0."
DEMO_STAGES = {
    "Reading the corpus": 1,
    "Finding the speaker's pitch range": 8,
    "Analysing recordings": 20,
    "Preparing the dictionary": 3,
    "Reading transcripts": 3,
    "Learning the speaker's phones": 25,
    "Measuring noise and hum": 4,
    "Aligning": 7,
    "Matching the text to the sound": 6,
    "Fitting prosody models": 7,
    "Training phone models": 3,
    "Checking and cutting units": 10,
}
"""The stages of a first build that take time, in order, each with its rough share of that time."""


def demo_is_installed() -> bool:
    return _has_audio() and DEMO_TRANSCRIPTS.is_file()


def create_demo(folder: Path, progress: Progress = silent) -> Project:
    """Returns the demo project in `folder`, importing the corpus first if need be. The caller builds it."""
    if is_project(folder):
        project = Project(folder)
        if project.catalogue.setting("transcripts") != str(DEMO_TRANSCRIPTS):
            project.close()
            raise FileError(folder, "there is already another project here")
        return project
    if not _has_audio():
        raise WorkbenchError(
            "the demo corpus is not installed: it is in the Debian packages"
            " asterisk-core-sounds-en and asterisk-core-sounds-en-g722"
        )
    if not DEMO_TRANSCRIPTS.is_file():
        raise FileError(
            DEMO_TRANSCRIPTS,
            "the demo's transcripts are missing: install the Debian package asterisk-core-sounds-en; minimal Docker"
            " images drop /usr/share/doc, so remove that path-exclude from /etc/dpkg/dpkg.cfg.d and reinstall it",
        )
    return Project.create(folder, DEMO_AUDIO, ENGLISH, progress, transcripts=DEMO_TRANSCRIPTS, credit=DEMO_CREDIT)


def _has_audio() -> bool:
    return any(DEMO_AUDIO.glob("*.g722"))
