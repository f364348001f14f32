"""The order of the menus, and of the entries in those menus that several panels fill."""

MENUS = {
    "File": "&File",
    "Edit": "&Edit",
    "View": "&View",
    "Play": "&Play",
    "Lattice": "L&attice",
    "Labels": "&Labels",
    "Marks": "&Marks",
    "Review": "Revie&w",
    "Voice": "Vo&ice",
    "Record": "&Record",
    "Tests": "&Tests",
    "Help": "&Help",
}
"""Each menu's caption, in which & marks the letter that opens it with Alt. From Play on, they follow the main loop."""

GROUPS = {
    "File": (
        (
            "Open a corpus…",
            "Record a voice…",
            "Open a project…",
            "Open recent",
            "Open the demo voice",
            "Close the project",
        ),
        ("Update from the corpus", "Import corrections", "Conflicts…"),
        ("Import report", "Text and sound…", "Speak text instead of phones…"),
        (
            "Export speech…",
            "Export the test sentences…",
            "Export the voice…",
            "Export labels…",
            "Export pitch marks…",
            "Export the corpus…",
        ),
        ("Back up…", "Credit…"),
        ("Quit",),
    ),
    "Play": (
        ("Speak the text", "Speak like a recording…"),
        ("Play the selection, or stop", "Play the phone", "Play around the selection", "Play the view"),
        ("Play the whole recording", "Play the pitch marks as pulses", "Play a PSOLA resynthesis"),
        ("Stop", "Loop", "Speed"),
        ("Output device…",),
    ),
    "Lattice": (
        ("Play the text, or stop", "Next worst join", "Hear it in this sentence", "Hear it another way"),
        ("Pin or unpin it", "Ban it in this sentence", "Ban it from the whole voice", "Record its utterance again"),
        ("Change the word's pronunciation…", "Reset the sentence's prosody"),
        ("Keep the words for the whole voice", "Stop keeping them"),
        ("Select", "Show runner-up paths"),
    ),
    "Review": (
        ("Next suspect", "Previous suspect", "Next utterance", "Previous utterance"),
        ("Hear the suggestion", "Apply the suggestion", "Accept", "Exclude or include the unit"),
        ("Approve utterance", "Exclude or include the utterance", "Record this utterance again"),
        ("Find phones…", "Next instance", "Previous instance", "Find notes…"),
        ("Rank by my sentences…", "Rank by the checks alone"),
        ("Selected rows", "Relearn", "Corpus health"),
    ),
}
"""Entries and submenus by their text, between separators. Any other menu is in the order of its declarations."""


def place_in(menu: str, text: str) -> tuple[int, int]:
    """Returns an entry's group and its place within it. Entries that are not listed make a last group."""
    groups = GROUPS.get(menu, ())
    return next(((at, group.index(text)) for at, group in enumerate(groups) if text in group), (len(groups), 0))
