"""Colours by their meaning, for dark screens, light ones and NO_COLOR."""

from dataclasses import dataclass
from typing import Any

from rich.style import Style
from textual.app import App
from textual.theme import Theme

from logview import levels

THEMES = (
    Theme(
        "dark",
        "#5fafff",
        foreground="#dadada",
        background="#121212",
        surface="#262626",
        panel="#303030",
    ),
    Theme(
        "light",
        "#005faf",
        foreground="#1c1c1c",
        background="#ffffff",
        surface="#eeeeee",
        panel="#dadada",
        dark=False,
    ),
)


@dataclass(frozen=True)
class Palette:
    ranks: tuple[Style, ...]  # by `levels.rank`
    bars: tuple[Style, ...]
    fields: tuple[Style, ...]  # a field and its place in raw have the same one
    highlights: tuple[Style, ...]
    dim: Style
    accent: Style
    good: Style
    warning: Style
    warned_row: Style
    cursor: Style
    resting_cursor: Style  # of a widget without the focus
    selected: Style
    match: Style
    badge: Style
    bold: Style
    is_dark: bool

    @property
    def error(self) -> Style:
        return self.level(levels.ERROR)

    @property
    def silence(self) -> Style:
        """For a long gap between rows."""
        return self.level("warn") + self.bold

    def highlight(self, colour: int) -> Style:
        return self.highlights[colour % len(self.highlights)]

    def tick(self, colour: int) -> Style:
        """For a sign in a highlight's colour."""
        return Style(color=self.highlight(colour).bgcolor)

    def level(self, level: str) -> Style:
        return self.ranks[levels.rank(level)]


def _palette(groups: tuple[str, str, str, str], *others: str, is_dark: bool = True) -> Palette:
    """The styles come in the order of the palette's fields."""
    styles: list[Any] = [tuple(map(Style.parse, group.split(","))) for group in groups]
    styles += [*map(Style.parse, (*others, "bold")), is_dark]
    return Palette(*styles)


_HIGHLIGHTS = ",".join(
    f"#000000 on #{ground}"
    for ground in ("5fd7d7", "ff87d7", "87d75f", "ffaf5f", "af87ff", "87afff", "ff8787", "bcbcbc")
)
_DARK = _palette(
    (
        "none,#8a8a8a,#87afd7,#87d787,#ffd75f,bold #ff6b6b,bold #ffffff on #af0000",
        "#6c6c6c,#6c6c6c,#6c6c6c,#5f87af,#ffd75f,#ff5f5f,#ff5f5f",
        "#87d7ff,#afd787,#ffd787,#d7afff,#5fd7af,#ffaf87",
        _HIGHLIGHTS,
    ),
    *("#949494", "#5fafff", "#87d787", "bold #ff87ff", "on #3a1c3a", "on #1c3a5f", "on #303030"),
    *("on #1c443a", "#000000 on #ffd75f", "bold #000000 on #5fafff"),
)
_LIGHT = _palette(
    (
        "none,#767676,#005f87,#007000,#a05a00,bold #c00000,bold #ffffff on #af0000",
        "#b2b2b2,#b2b2b2,#b2b2b2,#87afd7,#e09f00,#d70000,#d70000",
        "#005faf,#3a7000,#8a5a00,#5f00af,#007060,#af3a00",
        _HIGHLIGHTS,
    ),
    *("#666666", "#005faf", "#007000", "bold #af00af", "on #ffe4ff", "on #cfe4ff", "on #e4e4e4"),
    *("on #d7ffd7", "#000000 on #ffd75f", "bold #ffffff on #005faf"),
    is_dark=False,
)
_PLAIN = _palette(
    (
        "none,dim,dim,none,bold,bold underline,bold underline",
        "dim,dim,dim,dim,none,bold,bold",
        "none",
        "reverse",
    ),
    *("dim", "bold", "none", "bold", "bold", "reverse", "underline", "italic", "underline bold"),
    "reverse",
)


def palette_of(app: App[Any]) -> Palette:
    return _PLAIN if app.no_color else _DARK if app.current_theme.dark else _LIGHT
