"""Pitch mark files, told apart by their content."""

from workbench.formats.marks.files import MARK_FORMATS, MarkFormat, holds_marks, read_marks, write_marks

__all__ = ["MARK_FORMATS", "MarkFormat", "holds_marks", "read_marks", "write_marks"]
