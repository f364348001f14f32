"""Label files. A file's format and time unit are told by its content, never by its name alone."""

from workbench.formats.labels.label_file import LabelFile, NotLabels
from workbench.formats.labels.phone_labels import PhoneLabels, interpret_labels, read_master_labels, read_phone_labels
from workbench.formats.labels.reading import read_label_files, read_labels
from workbench.formats.labels.writing import LABEL_FORMATS, LabelFormat, write_labels, write_master_labels

__all__ = [
    "LABEL_FORMATS",
    "LabelFile",
    "LabelFormat",
    "NotLabels",
    "PhoneLabels",
    "interpret_labels",
    "read_label_files",
    "read_labels",
    "read_master_labels",
    "read_phone_labels",
    "write_labels",
    "write_master_labels",
]
