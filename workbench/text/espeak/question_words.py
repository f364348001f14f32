"""The words such as “who” and “where” of the commonest languages. A question that opens with one does not rise.

The lists are model-written. Words that as often open a yes-or-no question, such as French “que”, are left out.
"""

_BY_LANGUAGE = {
    "ar": "ماذا متى أين كيف لماذا كم أي",
    "bg": "кой коя кое кои какво какъв каква кога къде защо как колко",
    "ca": "qui què quan on com quin quina quins quines quant quanta quants quantes",
    "cs": "kdo co kdy kde kam odkud proč jak jaký jaká jaké který která které kolik čí",
    "da": "hvem hvad hvornår hvor hvorfor hvordan hvilken hvilket hvilke",
    "de": "wer wen wem wessen was wann wo wohin woher warum wieso weshalb wie wieviel welche welcher welches welchen "
    "welchem womit wofür wozu worum",
    "el": "ποιος ποια ποιο ποιοι τι πότε πού γιατί πώς πόσο πόσα πόσοι",
    "en": "who whom whose what which when where why how who's what's where's how's",
    "es": "quién quiénes qué cuándo dónde adónde cómo cuál cuáles cuánto cuánta cuántos cuántas",
    "fi": "kuka ketä kenen mikä mitä milloin missä mistä mihin minne miksi miten kuinka kumpi",
    "fr": "qui quoi quand où d'où pourquoi comment combien quel quelle quels quelles lequel laquelle qu'est-ce",
    "hi": "कौन कब कहाँ कहां क्यों कैसे कितना कितने कितनी किस",
    "hr": "tko ko što šta kada kad gdje kamo zašto kako koji koja koje koliko",
    "hu": "ki kit mi mit mikor hol hova hová honnan miért hogyan melyik milyen mennyi hány",
    "id": "siapa kapan mana mengapa kenapa bagaimana berapa",
    "it": "chi che cosa cos'è quando dove dov'è perché come com'è quale quali qual quanto quanta quanti quante",
    "nb": "hvem hva når hvor hvorfor hvordan hvilken hvilket hvilke",
    "nl": "wie wat wanneer waar waarom waarheen hoe hoeveel welk welke",
    "pl": "kto kogo komu co kiedy gdzie dokąd skąd dlaczego czemu jak jaki jaka jakie który która które ile",
    "pt": "quem que quê quando onde aonde como qual quais quanto quanta quantos quantas",
    "ro": "cine ce când unde cum care cât câtă câți câte",
    "ru": "кто кого кому что чего чем когда где куда откуда почему зачем как какой какая какое какие сколько чей",
    "sk": "kto čo kedy kde kam odkiaľ prečo ako aký aká aké ktorý ktorá ktoré koľko",
    "sv": "vem vad när vart varifrån varför hur vilken vilket vilka",
    "tr": "kim kime kimi ne nerede nereye nereden neden niçin niye nasıl hangi kaç",
    "uk": "хто кого кому що коли де куди звідки чому навіщо як який яка яке які скільки",
}


def question_words(code: str) -> frozenset[str]:
    """Returns the question words for the voice with this code, casefolded, or none if there is no list."""
    return frozenset(_BY_LANGUAGE.get(code.split("-")[0], "").casefold().split())
