"""A forced aligner that learns one speaker's phones from that speaker's recordings alone."""

from workbench.align.acoustics import Acoustics
from workbench.align.assessment import Assessment, assess
from workbench.align.forced import align
from workbench.align.network import AlignmentFailed
from workbench.align.recognition import recognise
from workbench.align.training import train_from_labels

__all__ = ["Acoustics", "AlignmentFailed", "Assessment", "align", "assess", "recognise", "train_from_labels"]
