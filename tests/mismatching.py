"""Spoils the transcripts of the `small_corpus` fixture."""

import re


def lines_of(corpus):
    """Returns the name and text of each row."""
    return re.findall(r'\( (\S+) "(.*)" \)', (corpus / "etc/txt.done.data").read_text())


def shift_texts(corpus, rows, offset):
    """Gives each of these rows the text from `offset` rows further down, going round at the end of the list."""
    lines = lines_of(corpus)
    texts = [lines[(at + offset * (at in rows)) % len(lines)][1] for at in range(len(lines))]
    shifted = (f'( {name} "{text}" )\n' for (name, _), text in zip(lines, texts, strict=True))
    (corpus / "etc/txt.done.data").write_text("".join(shifted))
