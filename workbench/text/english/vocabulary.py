"""The closed classes of English words."""


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def word_table(pairs: str) -> dict[str, str]:
    """A table from "key value words, key value words"."""
    return {key: value for key, _, value in (pair.strip().partition(" ") for pair in pairs.split(","))}


DETERMINERS = word_set("a an the my your his her its our their this these those some any each every no another")
PREPOSITIONS = word_set("of in on at by for from with into onto upon to as than per via")
SUBJECTS = word_set("i you he she it we they who")
MODALS = word_set("will would shall should can could may might must do does did")
BE = word_set("am is are was were be been being i'm you're he's she's it's we're they're that's there's")
HAVE = word_set("have has had having i've you've we've they've")
CONTRACTED_MODALS = word_set("i'll you'll he'll she'll it'll we'll they'll i'd you'd he'd she'd we'd they'd")
FUNCTION_WORDS = (
    (DETERMINERS - word_set("no another every each"))
    | PREPOSITIONS
    | SUBJECTS
    | MODALS
    | BE
    | HAVE
    | CONTRACTED_MODALS
    | word_set("and but or nor if that me him us them there whom whose which so")
)
SENTENCE_OPENERS = FUNCTION_WORDS | word_set(
    "then what when where why how now however after before yes no not please here all many most next later "
    "although because while since yet everyone nobody don't let's"
)
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = word_set("monday tuesday wednesday thursday friday saturday sunday")
LETTER_NAMES = word_table(
    "a ey1, b b iy1, c s iy1, d d iy1, e iy1, f eh1 f, g jh iy1, h ey1 ch, i ay1, j jh ey1, k k ey1, l eh1 l, "
    "m eh1 m, n eh1 n, o ow1, p p iy1, q k y uw1, r aa1 r, s eh1 s, t t iy1, u y uw1, v v iy1, "
    "w d ah1 b ax0 l y uw0, x eh1 k s, y w ay1, z z iy1"
)
