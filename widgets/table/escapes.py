"""A log's own colours. They become styles, and no escape reaches the terminal."""

from rich.color import Color
from rich.style import Style

from logview.parse.framing.lines import without_terminal_codes
from logview.parse.patterns import lazy
from logview.widgets.line import Line

_COLOUR_CODE = lazy(r"(\x1b\[[0-9;]{0,64}m)")
_LEAST_CONTRAST = 0.12


def coloured(text: str, is_dark: bool) -> Line:
    from rich.ansi import AnsiDecoder

    line, decoder = Line(), AnsiDecoder()
    for number, piece in enumerate(_COLOUR_CODE.split(text)):
        if number % 2:
            decoder.decode_line(piece)
        else:
            line.add(without_terminal_codes(piece), _legible(decoder.style, is_dark))
    return line


def _legible(style: Style, is_dark: bool) -> Style:
    """A log cannot hide its text, make it blink, or write it in the colour of its ground."""
    weight = Style(bold=style.bold, italic=style.italic, underline=style.underline, dim=style.dim)
    ink, ground = _brightness(style.color, is_dark), _brightness(style.bgcolor, not is_dark)
    if abs(ink - ground) < _LEAST_CONTRAST:
        return weight
    return weight + Style(color=style.color, bgcolor=style.bgcolor)


def _brightness(colour: Color | None, usual: float) -> float:
    if colour is None or colour.is_default:
        return usual
    return sum(colour.get_truecolor().normalized) / 3
