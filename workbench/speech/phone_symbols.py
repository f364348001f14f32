"""What a phone symbol says of its sound, in IPA, SAMPA, ARPAbet or plain letters."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

from workbench.speech.phoneset import Phone, PhoneSet

STRESS_MARKS = "ˈˌ\"%'"
_NOISE = re.compile(r"spn|nsn|lau|unk|oov|noise|brth|breath|garbage|<.*>|\[.*\]|\{.*\}|\+.+\+|\*+", re.IGNORECASE)
# Rows from high to low, each from front to back. After a slash come the rounded vowels.
_VOWELS = ("i/y ɨ/ʉ ɯ/u", "ɪ/ʏ ᵻ/ /ʊ", "e/ø ɘ/ɵ ɤ/o", "/ əɚ/ /", "ɛ/œ ɜɝ/ɞ ʌ/ɔ", "æ/ ɐ/ /", "/ɶ a/ ɑ/ɒ")
# By kind and place. Before a slash come the voiceless consonants.
_CONSONANTS = {
    "stop": {"labial": "p/bɓ", "alveolar": "tʈ/dɖɗ", "palatal": "c/ɟ", "velar": "kq/gɡɢ", "glottal": "ʔ/"},
    "affricate": {"alveolar": "ʦ/ʣ", "postalveolar": "ʧʨ/ʤʥ"},
    "fricative": {
        "labial": "ɸʍ/β",
        "labiodental": "f/v",
        "dental": "θ/ð",
        "alveolar": "sɬ/zɮ",
        "postalveolar": "ʃʂɕ/ʒʐʑ",
        "palatal": "ç/ʝ",
        "velar": "xχ/ɣʁ",
        "glottal": "hħ/ɦʕ",
    },
    "nasal": {"labial": "/mɱ", "alveolar": "/nɳ", "palatal": "/ɲ", "velar": "/ŋɴ"},
    "liquid": {"alveolar": "/lɫɭrɾɽ", "postalveolar": "/ɹɻ", "palatal": "/ʎ", "velar": "/ʀ"},
}
_GLIDES = {"j": ("palatal", 0.0, False), "ɥ": ("palatal", 0.0, True), "w": ("labial", 1.0, True)}
_GLIDES |= {"ʋ": ("labiodental", 0.7, False), "ɰ": ("velar", 1.0, False)}
_SAMPA = str.maketrans("AEIOUVYQ@{}&123456789SZTDNJLRBCGHXMW?'", "ɑɛɪɔʊʌʏɒəæʉɶɨøɜɾɫɐɤɵœʃʒθðŋɲʎʁβçɣɥχɯʍʔʲ")
_DIGRAPHS = {"ts": "ʦ", "dz": "ʣ", "tʃ": "ʧ", "tɕ": "ʧ", "ʈʂ": "ʧ", "tʂ": "ʧ", "dʒ": "ʤ", "dʑ": "ʤ", "dʐ": "ʤ"}
_DIGRAPHS |= {"ch": "ʧ", "jh": "ʤ", "sch": "ʃ", "sh": "ʃ", "zh": "ʒ", "ng": "ŋ"}
_DIGRAPH = re.compile("|".join(_DIGRAPHS))
_RARER_LETTERS = str.maketrans("ɺʙⱱʄɠʛʜʢʡɧʟᵿǀǃǂǁʘ", "ɾrɾɟɡɢħʕʔʃɫʉttctp")
"""Letters of IPA that the tables above lack, each with the nearest that they have."""
_MARKS = "ːˑ:ʰʲʷˠˤ˞ʼ~=`\\_"

_SHARED = "p p,b b,t t,d d,k k,g g,f f,v v,s s,z z,m m,n n,l l,w w,hh h,y j"
ENGLISH_NOTATIONS = tuple(
    {symbol: phone for phone, *symbols in map(str.split, f"{_SHARED},{table}".split(",")) for symbol in symbols}
    for table in (
        "aa ɑ ɒ a,ae æ,ah ʌ ɐ,ao ɔ,aw aʊ aw,ax ə,ay aɪ aj,eh ɛ e ɛə eə,er ɝ ɚ ɜ,ey eɪ ej,ih ɪ ᵻ ɨ ɪə,iy i,"
        "ow oʊ əʊ ow əw o,oy ɔɪ ɔj,uh ʊ ʊə,uw u ʉ,g ɡ ɟ,k c,t ɾ ʔ,ch tʃ ʧ,jh dʒ ʤ,th θ,dh ð,sh ʃ,zh ʒ,hh ç,n ɲ,m ɱ,"
        "ng ŋ,l ɫ ʎ,r r ɹ",
        "aa A Q a,ae {,ah V 6,ao O,aw aU,ax @,ay aI,eh E e e@ E@,er 3 3` @`,ey eI,ih I I@,iy i,ow oU @U o,oy OI,"
        "uh U U@,uw u,t 4 ?,ch tS,jh dZ,th T,dh D,sh S,zh Z,ng N,l 5,r r r\\",
    )
)
"""IPA and SAMPA: each symbol, as `without_marks` leaves it, with its English phone."""


def is_noise(label: str) -> bool:
    return _NOISE.fullmatch(label) is not None


def without_marks(label: str) -> str:
    """Without stress, length and the marks of fine detail."""
    letters = unicodedata.normalize("NFC", label).lstrip(STRESS_MARKS)
    return "".join(letter for letter in letters if letter not in "ːˑ:ʰʲʷ=" and not unicodedata.combining(letter))


def _letters() -> dict[str, Phone]:
    phones = {
        letter: Phone(letter, "glide", True, place, 1.0, backness, rounded)
        for letter, (place, backness, rounded) in _GLIDES.items()
    }
    for row, cells in enumerate(_VOWELS):
        for column, cell in enumerate(cells.split()):
            height = round(1 - row / (len(_VOWELS) - 1), 2)
            for rounded, letters in zip((False, True), cell.split("/"), strict=True):
                phones |= dict.fromkeys(letters, Phone("", "vowel", True, "", height, column / 2, rounded))
    for kind, places in _CONSONANTS.items():
        for place, cell in places.items():
            for voiced, letters in zip((False, True), cell.split("/"), strict=True):
                phones |= dict.fromkeys(letters, Phone("", kind, voiced, place))
    return phones


_LETTERS = _letters()


def guess_phone(name: str, arpabet: PhoneSet, is_sampa: bool = False) -> Phone:
    """Returns a phone with the features that its symbol suggests.

    Two-letter symbols are first looked up in `arpabet`, the English phone set. `is_sampa` says that capitals and
    digits are symbols in their own right.
    """
    if is_noise(name):
        return Phone(name)
    symbol = re.sub(r"(?<=\D)\d$", "", name.lstrip(STRESS_MARKS)).replace("_j", "ʲ").replace("_h", "ʰ")
    symbol = (symbol.translate(_SAMPA) if is_sampa or not symbol.isalpha() else symbol).lower()
    if len(symbol) == 2 and symbol[0] != symbol[1] and symbol in arpabet:
        return replace(arpabet[symbol], name=name)
    letters = "".join(_plain(letter) for letter in symbol if letter not in _MARKS and not unicodedata.combining(letter))
    letters = _DIGRAPH.sub(lambda digraph: _DIGRAPHS[digraph[0]], letters)
    if not 0 < len(letters) <= 3 or any(letter not in _LETTERS for letter in letters):
        return Phone(name)
    phone = _LETTERS[letters[0]]
    is_vowel, is_doubled = phone.kind == "vowel", letters[1:2] == letters[0]
    return replace(
        phone,
        name=name,
        long=is_doubled or bool(set(symbol) & set("ː:")) or (is_vowel and len(letters) > 1),
        palatalised=not is_vowel and ("ʲ" in symbol or letters[1:] in ("j", "y")),
        syllabic=not is_vowel and bool(set(symbol) & set("=\u0329")),
    )


@lru_cache(maxsize=4096)
def ipa_phone(symbol: str) -> Phone:
    """Returns a phone with the features of a symbol that is known to be IPA. Its kind is unknown if its letter is.

    A diphthong lies a third of the way from its first vowel to its second. A stop with a fricative is an affricate.
    """
    letters = [_plain(letter) for letter in symbol.translate(_RARER_LETTERS)]
    parts = [_LETTERS[letter] for letter in letters if letter in _LETTERS]
    if not parts:
        return Phone(symbol)
    first, last = replace(parts[0], name=symbol, long="ː" in symbol), parts[-1]
    if first.kind == "vowel":
        height, backness = (2 * first.height + last.height) / 3, (2 * first.backness + last.backness) / 3
        return replace(first, height=round(height, 2), backness=round(backness, 2), long=first.long or len(parts) > 1)
    if first.kind == "stop" and len(parts) > 1 and parts[1].kind == "fricative" and parts[1].place != "glottal":
        first = replace(first, kind="affricate", place=parts[1].place)
    return replace(first, palatalised="ʲ" in symbol, syllabic="\u0329" in symbol)


def _plain(letter: str) -> str:
    return letter if letter in _LETTERS else unicodedata.normalize("NFD", letter)[0]
