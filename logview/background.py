"""Asking the terminal for its background colour. Nothing waits for the answer."""

import os
import re

_HEX = "[0-9a-fA-F]{1,4}"
# Textual does not know the answer, and passes it on as keys, with ^ or nothing for each Esc.
_ANSWER = re.compile(rf"\^?\]11;rgba?:({_HEX})/({_HEX})/({_HEX})(?:/{_HEX})?(?:\x07|\^?\\)")
_START = re.compile(r"\^?(?:\](?:1(?:1(?:;(?:r(?:g(?:ba?(?::[\da-fA-F/]*\^?)?)?)?)?)?)?)?)?")
_WEIGHTS = (0.299, 0.587, 0.114)  # of red, green and blue in brightness


def ask() -> None:
    if os.environ.get("TERM") != "linux":  # whose console would print the question
        os.write(1, b"\x1b]11;?\x1b\\")


def may_become_answer(typed: str) -> bool:
    return bool(_START.fullmatch(typed))


def is_light(typed: str) -> bool | None:
    """None if this is no answer."""
    answer = _ANSWER.fullmatch(typed)
    if answer is None:
        return None
    shares = (int(part, 16) / (16 ** len(part) - 1) for part in answer.groups())
    return sum(weight * share for weight, share in zip(_WEIGHTS, shares, strict=True)) > 0.5
