"""What the user has chosen about how a corpus is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class CorpusChoices:
    """The user's answers where a corpus can be read in several ways. Whatever is left empty is detected."""

    transcripts: Path | None = None
    """The file that gives the text. A relative path lies within the corpus, and so moves with it."""
    column: str = ""
    """The column of that file that holds the text: its heading, or its number counting from 1."""
    speaker: str = ""
    """The speaker to use, or the tier that is named after them, where the corpus has several."""
    microphone: str = ""
    """The microphone to use, such as `mic2`, where each sentence was recorded with several."""
    encoding: str = ""
    """The encoding of the text files that are not Unicode."""
    whole_files: bool = False
    """Whether each audio file is one utterance, with none cut up or left out unless that is chosen above.

    Projects from the first release were made so. They stay so, because corrections belong to an utterance's name.
    """

    def within(self, corpus: Path) -> "CorpusChoices":
        """Returns the choices with the transcript file's path made relative if it is in the corpus, or else absolute.

        A relative path is looked for in the corpus first, and then in the current folder.
        """
        if self.transcripts is None:
            return self
        path = corpus / self.transcripts if (corpus / self.transcripts).exists() else self.transcripts.absolute()
        real = path.parent.resolve() / path.name
        return replace(self, transcripts=real.relative_to(corpus) if real.is_relative_to(corpus) else path)

    def with_transcripts(self, path: Path | None) -> "CorpusChoices":
        """Returns the choices with another transcript file. A column that was chosen in the old file is forgotten."""
        return self if path == self.transcripts else replace(self, transcripts=path, column="")

    def to_stored(self) -> dict[str, Any]:
        """Returns the choices as a project's settings."""
        return {
            "transcripts": self.transcripts.as_posix() if self.transcripts else "",
            "text_column": self.column,
            "corpus_speaker": self.speaker,
            "microphone": self.microphone,
            "encoding": self.encoding,
            "whole_files": self.whole_files,
        }

    @staticmethod
    def from_stored(setting: Callable[[str, Any], Any]) -> "CorpusChoices":
        """Returns the choices in a project's settings. `setting` takes a key and a default."""
        transcripts = setting("transcripts", "")
        return CorpusChoices(
            Path(transcripts) if transcripts else None,
            setting("text_column", ""),
            setting("corpus_speaker", ""),
            setting("microphone", ""),
            setting("encoding", ""),
            setting("whole_files", True),
        )


DETECTED = CorpusChoices()
"""Nothing is chosen, so everything is detected."""
