"""Joining the pieces into which Docker and CRI split a long line."""

from dataclasses import dataclass

from logview.event import MAX_LINE_BYTES
from logview.parse.format import Context, Parsed, Wrapped
from logview.parse.framing.part import MOST_LINES, Part
from logview.parse.wrappers.layers import peel

JOIN_REACH = 50  # how far below a piece the next may be
_TOO_LONG = "event cut: its partial lines go on past the limit"
_TOO_FAR = f"event cut: the rest of its line does not come within {JOIN_REACH} lines"

Channel = tuple[str, ...]


def find_piece(parsed: Parsed, context: Context) -> tuple[Channel, Wrapped] | None:
    """The outermost layer of a kind that splits lines, and the channels down to it."""
    channel: Channel = ()
    for layer in peel(parsed, context):
        channel += (layer.channel,)
        if layer.partial is not None:
            return channel, layer
    return None


@dataclass(eq=False, repr=False)
class _SplitLine:
    """A line as far as it has come."""

    part: Part
    outermost: Parsed
    layer: Wrapped
    texts: list[str]
    size: int = 0


class Pieces:
    """The lines that wait for their next piece, one for each channel."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._waiting: dict[Channel, _SplitLine] = {}

    def take(self, part: Part, parsed: Parsed) -> bool:
        """Give the part what its line says, once it is whole. True if it joined another."""
        piece = find_piece(parsed, self._context) if isinstance(parsed, Wrapped) else None
        if piece is None or not (self._waiting or piece[1].partial):
            part.unwrap(parsed, self._context)
            if piece is None:
                self.close()
            return False
        channel, layer = piece
        self._give_up(part.first)
        line = self._waiting.pop(channel, None) or _SplitLine(part, parsed, layer, [])
        if line.part is not part:
            line.part.stop = part.stop
            line.part.raws += part.raws
            line.part.warnings += part.warnings
            line.part.undecoded = line.part.undecoded or part.undecoded
        line.texts.append(layer.text)
        line.size += len(part.text)
        if not layer.partial:
            self._finish(line)
        elif line.size < MAX_LINE_BYTES and len(line.texts) < MOST_LINES:
            self._waiting[channel] = line
        else:
            self._finish(line, _TOO_LONG)
        return line.part is not part

    def close(self) -> None:
        while self._waiting:
            self._finish(self._waiting.popitem()[1])

    def _give_up(self, number: int) -> None:
        for channel, line in list(self._waiting.items()):
            if number - line.part.stop >= JOIN_REACH:
                line.part.stop = number + 1  # so that reading its lines again gives the warning
                self._finish(self._waiting.pop(channel), _TOO_FAR)

    def _finish(self, line: _SplitLine, *warnings: str) -> None:
        line.layer.text = "".join(line.texts)
        line.part.warnings += warnings
        line.part.unwrap(line.outermost, self._context)
