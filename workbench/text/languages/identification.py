"""Tells which of espeak-ng's languages a text is in, with py3langid, and says when that is in doubt."""

from dataclasses import dataclass
from functools import lru_cache

from workbench.text.espeak.library import HOW_TO_INSTALL, espeak_voices, is_installed

_PASSAGE_LENGTH, _MOST_PASSAGES = 300, 30
_SURE, _WORTH_MENTIONING = 0.8, 0.3
_ESPEAK_CODES = {"zh": "cmn", "no": "nb", "gug": "gn", "gom": "kok"}
"""Where py3langid's code for a language is not espeak-ng's."""


@dataclass(frozen=True)
class Identification:
    code: str = ""
    """The language to use. It is empty if none can be chosen safely."""
    obstacle: str = ""
    """Why there is no code, as a clause for the user."""


def identify(text: str) -> Identification:
    """Returns the code of the language that a text is surely in and that we can read, or else the reason why not."""
    code, confidence = likeliest_language(text)
    if confidence < _WORTH_MENTIONING:
        return Identification(obstacle="the language of the transcripts cannot be told")
    code = _ESPEAK_CODES.get(code, code)
    names = {voice.code: voice.name for voice in espeak_voices()}
    shown = f"{names[code]} ({code})" if code in names else f"the language whose ISO code is {code}"
    if confidence < _SURE:
        return Identification(obstacle=f"the transcripts may be in {shown}, but that is in doubt")
    if code in names or code in ("en", "ja"):
        return Identification(code)
    if not is_installed():
        return Identification(obstacle=f"the transcripts are in {shown}, which espeak-ng may read; {HOW_TO_INSTALL}")
    return Identification(obstacle=f"the transcripts seem to be in {shown}, which espeak-ng lacks")


@lru_cache(maxsize=2)
def likeliest_language(text: str) -> tuple[str, float]:
    """Returns the ISO 639 code of a text's likeliest language, and a confidence from 0 to 1.

    Given enough text, the classifier is sure of some language even if it does not know the right one. So passages
    from all over the text are classified alone, and the confidence is their mean probability for the winner, with
    0 for each passage that prefers another.
    """
    if not any(map(str.isalpha, text)):
        return "", 0.0
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    classifier = LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
    starts = range(0, max(len(text) - _PASSAGE_LENGTH // 2, 1), max(_PASSAGE_LENGTH, len(text) // _MOST_PASSAGES))
    passages = [text[start : start + _PASSAGE_LENGTH] for start in starts]
    code = str(classifier.classify(" ".join(passages))[0])
    votes = [probability for voted, probability in map(classifier.classify, passages) if voted == code]
    # "zxx" is the code for what is no language at all.
    return ("", 0.0) if code == "zxx" else (code, float(sum(votes)) / len(passages))
