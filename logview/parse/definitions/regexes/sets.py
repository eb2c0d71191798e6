"""Character sets with POSIX classes, inner sets and intersections, spelt without them."""

import re

from logview.parse.definitions.regexes.tokens import INNER_SET, NESTED_SET

_POSIX = {
    "alpha": r"[^\W\d_]",
    "alnum": r"[^\W_]",
    "digit": "[0-9]",
    "xdigit": "[0-9A-Fa-f]",
    "space": r"\s",
    "blank": r"[ \t]",
    "word": r"\w",
    "graph": r"[^\s\x00-\x1f\x7f]",
    "print": r"[^\x00-\x1f\x7f]",
}
_FLAT_PIECE = re.compile(r"\[:(?P<posix>\^?\w+):\]|\\.|.", re.DOTALL)
_PIECE = re.compile(rf"\[:(?P<posix>\^?\w+):\]|(?P<inner>{INNER_SET})|&&|\\.|.", re.DOTALL)


def plain_set(text: str, nests: bool) -> str:
    """A regex for the one character that the set takes."""
    is_negated = text.startswith("[^")
    pieces = _PIECE if nests and re.fullmatch(NESTED_SET, text, re.DOTALL) else _FLAT_PIECE
    operands: list[list[str]] = [[""]]  # each is its plain members, and then its other options
    for piece in pieces.finditer(text, 1 + is_negated, len(text) - 1):
        if piece[0] == "&&":
            operands.append([""])
        elif piece.lastgroup == "inner":
            operands[-1].append(plain_set(piece[0], nests))
        elif piece["posix"] in _POSIX:
            operands[-1].append(_POSIX[piece["posix"]])
        else:
            is_special = piece[0] in "[]&|~^"
            operands[-1][0] += f"\\{piece[0]}" if is_special else piece[0]
    if len(operands) == len(operands[0]) == 1:
        return f"[{'^' * is_negated}{operands[0][0]}]"
    unions = ["|".join([f"[{plain}]"] * bool(plain) + others) for plain, *others in operands]
    tests = "".join(f"(?={union})" for union in unions if union)
    return f"(?:(?!{tests}).)" if is_negated else f"(?:{tests}.)"
