"""Which sentences the speaker recorded, going by the words as they are spoken: "No. 2" is "number two"."""

from contextlib import suppress
from math import ceil

from workbench.engine.targets.plan import parse_phones
from workbench.engine.units.context import Context
from workbench.errors import WorkbenchError
from workbench.listening.design.ordering import shuffled
from workbench.listening.design.validation import LONGEST_SENTENCE
from workbench.progress import Progress, counted, silent
from workbench.project.project import Project
from workbench.project.store.history import Kind
from workbench.speech.phoneset import SILENCE
from workbench.text.ssml.splitting import without_markup

# A shorter phrase inside another sentence is ordinary material for unit selection.
_FEWEST_QUOTED_WORDS, _FEWEST_QUOTED_PHONES = 4, 16
_GOOD_LENGTH_S, _LENGTH_STEP_S = (1.8, 6.0), 0.5


class RecordedSentences:
    def __init__(self, project: Project, progress: Progress = silent) -> None:
        self._project, self.voice = project, project.voice(progress)
        self._has_text = self.voice.language.reads_text
        self.texts = {name: self._text_of(name) for name in self.voice.names}
        """By utterance: what to give the synthesiser, which is phones if the language has no front end."""
        self._words = {
            name: self.spoken(self.texts[name]) for name in counted(self.voice.names, "Reading the corpus", progress)
        }

    def recordings_of(self, text: str) -> list[str]:
        words = self.spoken(text)
        return [name for name, own in self._words.items() if words.strip() and own == words]

    def recordings_holding(self, text: str) -> list[str]:
        """Its own recordings, and then longer ones that say all of it."""
        words, own = self.spoken(text), self.recordings_of(text)
        if len(words.split()) < (_FEWEST_QUOTED_WORDS if self._has_text else _FEWEST_QUOTED_PHONES):
            return own
        return own + [name for name, other in self._words.items() if words in other and words != other]

    def draw(self, count: int, seed: int) -> list[str]:
        """Different sentences at random, as far as possible whole ones of a length that is easy to judge."""
        records, (shortest_s, longest_s) = self._project.catalogue.records, _GOOD_LENGTH_S
        distinct = {
            words: name
            for name, words in self._words.items()
            if words.strip() and len(self.texts[name]) <= LONGEST_SENTENCE and self._has_units(name)
        }

        def misfit(name: str) -> tuple[int, bool]:
            text, duration_s = self.texts[name], records[name].sample_count / self.voice.rate
            is_whole = text[0].isalnum() and not text[0].islower() and text[-1] in ".?!。？！" and ".." not in text
            # In steps, or a corpus of single words or of long sentences would give the same ones at every draw.
            return ceil(max(shortest_s - duration_s, duration_s - longest_s, 0) / _LENGTH_STEP_S), not is_whole

        return [self.texts[name] for name in sorted(shuffled(distinct.values(), seed), key=misfit)[:count]]

    def _has_units(self, name: str) -> bool:
        """One that was left out of the voice is no example of the speaker."""
        rows = self.voice.rows_of(self.voice.numbers[name])
        return bool(rows.stop > rows.start)

    def _text_of(self, name: str) -> str:
        voice = self.voice
        if not self._has_text:
            symbols = {number: phone for phone, number in voice.phoneset.numbers.items()}
            numbers = voice.units.context[voice.rows_of(voice.numbers[name])][:-2:2, Context.PHONE]
            return " ".join(symbols[number] for number in numbers.tolist())
        edited = self._project.history.get(Kind.SCRIPT, name)
        return " ".join((edited["text"] if edited else self._project.catalogue.records[name].text).split())

    def spoken(self, text: str) -> str:
        """Returns the words that a text is read as, with a space on both sides of each."""
        voice, words = self.voice, []
        # What cannot be read is not in the corpus. If it is to be synthesised, that will say why.
        with suppress(WorkbenchError):
            text = without_markup(text, voice.language)
            if self._has_text:
                words = [word.text.casefold() for word in voice.language.read_text(text, voice.phoneset, {}).words]
            else:
                words = [phone for phone in parse_phones(text, voice.phoneset).phones if phone != SILENCE]
        return f" {' '.join(words)} "
