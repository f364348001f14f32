"""Takes Markdown's marks out of a text, and finds the line breaks at which its headings and list items end."""

import re

_REACH = 300
"""How many characters a heading, a link or an emphasis may have. The bound keeps reading linear."""
_HEADING = r"(?:#{1,6}[ \t]{1,8}(?!of )|#{2,6}(?=[A-Za-z]))"
# Before a number, "+" and ">" are arithmetic.
_ITEM = r"(?:[-*•][ \t]{1,8}(?:\[[ xX]\] )?|\+ (?!\d)(?:\[[ xX]\] )?|>{1,4}(?: (?!\d)|(?=\r?$)))"
_DIVIDER = r"(?:(?:```|~~~)[\w+#-]{0,20}|[-=*_|][-=*_|: ]{2,300})[ \t\r]{0,8}$"
"""A line that holds no words: a code fence, a rule, a heading's underline or the rule in a table."""
_INDENT = r"^[ \t]{0,20}"
_OPENS_BLOCK = re.compile(rf"{_HEADING}|(?!>){_ITEM}|{_DIVIDER}|\d\d?[.)] |\|", re.MULTILINE)
_WHOLE_LINE = re.compile(rf"{_INDENT}(?:{_HEADING}|{_DIVIDER})", re.MULTILINE)
_MAY_HAVE_MARKS = re.compile(r"[-#*+>•`~=_|\]\\]")
_REWRITES = [
    (re.compile(pattern, re.MULTILINE), plain)
    for pattern, plain in (
        (_INDENT + _DIVIDER, "\n"),
        (rf"{_INDENT}(?:> ){{0,4}}{_HEADING}(.{{0,{_REACH}}}?)(?: #{{1,6}})?[ \r]{{0,8}}$", "\n\\1\n"),
        (rf"{_INDENT}(?:> (?!\d)){{1,4}}", ""),
        (rf"{_INDENT}(?:{_ITEM}|{_HEADING})", "\n"),
        (
            rf"(?:!?\[([^\[\]]{{0,{_REACH}}}))?\]\((?:[^\s()]|\([^\s()]{{0,99}}\)){{1,2000}}(?: \"[^\"]{{0,99}}\")?\)",
            r"\1",
        ),
        (rf"(?<!\w)\[([^\[\]]{{1,{_REACH}}})\]\[[\w -]{{0,40}}\]", r"\1"),
        (r"<((?:https?://|[\w.+-]{1,64}@)[^\s<>]{1,2000})>", r"\1"),
        (rf"(?<![\w*~`\\])(\*{{1,3}}|_{{1,3}}|~~|`{{1,3}})(?=[^\s*_])(.{{1,{_REACH}}}?)(?<=\S)\1(?!\w)", r"\2"),
        (r"(?<!\w)\\(?=[#*_`\[\]])", ""),
    )
]


def without_markdown(text: str) -> str:
    """Returns the text without its marks. A link keeps its words, and a blank line sets off each heading and item."""
    if _MAY_HAVE_MARKS.search(text):
        for pattern, plain in _REWRITES:
            text = pattern.sub(plain, text)
    return text


def ends_block(text: str, end: int, following: int) -> bool:
    """Says whether a line whose words stop at `end` is parted from the next, whose words start at `following`."""
    start = max(text.rfind("\n", max(end - _REACH, 0), end) + 1, end - _REACH)
    return bool(_OPENS_BLOCK.match(text, following) or _WHOLE_LINE.match(text, start))
