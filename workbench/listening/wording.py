"""What a listener reads, the same in the window and on an exported page."""

import tomllib

from workbench.listening.model import Design, Kind
from workbench.locations import resource

KIND_NAMES = {
    Kind.OPINION: "Opinion score (MOS)",
    Kind.PREFERENCE: "A/B preference",
    Kind.COMPARISON: "Graded comparison (CMOS)",
    Kind.ABX: "ABX",
    Kind.MUSHRA: "MUSHRA",
    Kind.TYPING: "Intelligibility (typing)",
}
GRADES = ("Bad", "Poor", "Fair", "Good", "Excellent")
"""Of a five-point scale, and of each fifth of a MUSHRA slider."""

_SEVEN_GRADES = ("Very bad", "Bad", "Poor", "Fair", "Good", "Very good", "Excellent")
_COMPARISONS = (
    *(f"A is {degree}better" for degree in ("much ", "", "slightly ")),
    "About the same",
    *(f"B is {degree}better" for degree in ("slightly ", "", "much ")),
)
_SCALE_QUESTIONS = {
    "overall": "How good is the speech overall?",
    "prosody": "How good are its rhythm, stress and melody?",
    "voice quality": "How good is the sound of the voice itself?",
}
_QUESTIONS = {
    Kind.PREFERENCE: "Which sounds better?",
    Kind.COMPARISON: "Which sounds better, and by how much?",
    Kind.ABX: "Is X the same as A, or as B?",
    Kind.MUSHRA: "How good is each version, compared with the reference?",
    Kind.TYPING: "Type what you heard.",
}


def default_instructions(kind: Kind) -> str:
    return str(tomllib.loads(resource("listening", "instructions.toml").read_text("utf-8"))[kind.value]).strip()


def instructions(design: Design) -> str:
    """Plain text, with a blank line between paragraphs."""
    return design.instructions.strip() or default_instructions(design.kind)


def question(design: Design, scale: str = "overall") -> str:
    if design.kind is Kind.OPINION:
        return _SCALE_QUESTIONS.get(scale.lower(), f"How do you rate its {scale}?")
    return _QUESTIONS[design.kind]


def choices(design: Design) -> list[tuple[float, str]]:
    """The value and label of each answer button, from left to right. MUSHRA and typing have none."""
    match design.kind:
        case Kind.OPINION:
            return list(enumerate(GRADES if design.points == len(GRADES) else _SEVEN_GRADES, 1))
        case Kind.PREFERENCE:
            neither = [(0, "No preference")] if design.allows_no_preference else []
            return [(-1, "A is better"), *neither, (1, "B is better")]
        case Kind.COMPARISON:
            return list(enumerate(_COMPARISONS, -3))
        case Kind.ABX:
            return [(-1, "X is A"), (1, "X is B")]
    return []
