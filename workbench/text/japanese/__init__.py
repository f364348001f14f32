"""The Japanese front end: kanji and kana to morae, accent phrases and accents."""

from workbench.text.japanese.analyser import prepare
from workbench.text.japanese.reader import read, read_transcript
from workbench.text.japanese.splitting import sentences

__all__ = ["prepare", "read", "read_transcript", "sentences"]
