"""Every command of the main screen. The keys, the footer, help and the palette all read this."""

from collections.abc import Callable
from typing import NamedTuple

from logview.event import WARNINGS
from logview.query import editing
from logview.screens import actions, openers
from logview.screens.panes import Panes
from logview.screens.questions import openers as questions
from logview.store.view.order import END, START

_WARNED = f"has:{WARNINGS}"


class Command(NamedTuple):
    id: str
    keys: str
    title: str
    run: Callable[[Panes], object]


# fmt: off
GROUPS: dict[str, list[Command]] = {
    "Move": [
        Command("up", "up,k", "Up, which pauses following", lambda s: actions.move(s, -1)),
        Command("down", "down,j", "Down", lambda s: actions.move(s, 1)),
        Command("page_up", "pageup,b", "Page up", lambda s: actions.scroll(s, -s.table.page)),
        Command("page_down", "pagedown,space", "Page down", lambda s: actions.scroll(s, s.table.page)),
        Command("left", "left", "Scroll left", lambda s: s.table.shift(-1)),
        Command("right", "right", "Scroll right", lambda s: s.table.shift(1)),
        Command("start", "g,home", "Go to the start", lambda s: s.browser.go(START)),
        Command("end", "G,end", "Go to the end, and follow", lambda s: s.browser.go(END)),
        Command("go_to", ":", "Go to a time or a line", openers.go_to),
        Command("next_error", "e", "Next error", lambda s: s.browser.seek("level>=error", True, "error")),
        Command("previous_error", "E", "Previous error", lambda s: s.browser.seek("level>=error", False, "error")),
        Command("next_warning", "]", "Next parse warning", lambda s: s.browser.seek(_WARNED, True, "parse warning")),
        Command("previous_warning", "[", "Previous parse warning", lambda s: s.browser.seek(_WARNED, False, "parse warning")),
        Command("find", "f,ctrl+f", "Find, without hiding rows", openers.find),
        Command("next_match", "n", "Next match of find", lambda s: openers.find_again(s, True)),
        Command("previous_match", "N", "Previous match of find", lambda s: openers.find_again(s, False)),
    ],
    "Narrow": [
        Command("filter", "/", "Filter as you type", lambda s: s.set_focus(s.filter_bar.field)),
        Command("level", "l", "Raise the lowest level", lambda s: actions.edit_filter(s, editing.raise_level)),
        Command("warnings", "w", "Only parse warnings", lambda s: actions.edit_filter(s, editing.toggle, _WARNED)),
        Command("timeline", "T", "Timeline: pick a time range", lambda s: s.set_focus(s.timeline)),
        Command("since", "<", "Hide what is earlier", lambda s: actions.limit_time(s, ">=")),
        Command("until", ">", "Hide what is later", lambda s: actions.limit_time(s, "<=")),
        Command("last_filter", "P", "Last visit's filter", actions.restore_filter),
    ],
    "Count": [
        Command("compare", "d", "What is different about these", questions.compare),
        Command("ask", "a", "Ask: statistics or SQL", questions.ask),
        Command("patterns", "p", "Patterns of messages", openers.patterns),
        Command("facets", "s", "Facets: values and counts", lambda s: s.toggle_facets()),
        Command("count_all", "A", "Count the whole input", questions.count_all),
    ],
    "Watch": [
        Command("highlight", "h", "Highlights: add, list, remove", openers.highlights),
        Command("draw_line", "_", "Draw a line under all so far", lambda s: s.browser.draw_line()),
        Command("hide_so_far", "X,ctrl+l", "Hide all so far", lambda s: s.browser.hide_so_far()),
        Command("gap", "i", "Gap since the row above", lambda s: s.table.columns.switch("gap")),
    ],
    "Read": [
        Command("summary", "W", "Parse warnings by kind", openers.warning_summary),
        Command("format", "F", "Teach this line's format", openers.format_editor),
        Command("fold", "J", "Fold lines without a stamp", actions.toggle_folding),
        Command("local_stamps", "U", "Read stamps as local time", actions.toggle_local_stamps),
        Command("lint", "L", "Lint gateway records", lambda s: s.browser.reread(lint=not s.browser.readers.lint)),
    ],
    "Understand": [
        Command("detail", "enter", "Detail: raw and normalized", lambda s: s.toggle_detail()),
        Command("zoom", "Z", "Enlarge the detail pane", lambda s: s.zoom_detail()),
        Command("next_pane", "tab", "Next pane", lambda s: s.next_pane()),
        Command("context", "x", "Context: its neighbours", lambda s: s.browser.show_context()),
        Command("match_context", "C", "Context around every match", actions.toggle_context),
        Command("more_context", "+", "More context", lambda s: actions.set_context(s, s.browser.context + 1)),
        Command("less_context", "-", "Less context", lambda s: actions.set_context(s, s.browser.context - 1)),
        Command("trace", "t", "Trace: events with its id", lambda s: s.browser.show_trace()),
    ],
    "Share": [
        Command("mark", "m", "Mark the event or range", lambda s: s.browser.toggle_mark()),
        Command("note", ";", "Mark it with a note", openers.note),
        Command("range", "v", "Select a range", actions.toggle_range),
        Command("next_mark", "'", "Next mark", lambda s: s.browser.go_to_next_mark()),
        Command("only_marks", '"', "Only the marks", lambda s: actions.edit_filter(s, editing.toggle, "has:_mark")),
        Command("clear_marks", "M", "Clear the marks", lambda s: s.browser.marks.clear()),
        Command("copy", "y", "Copy as raw", lambda s: actions.copy_events(s, "raw")),
        Command("copy_json", "Y", "Copy as JSON", lambda s: actions.copy_events(s, "json")),
        Command("save", "S", "Save to a file", openers.save),
        Command("report", "I", "Incident timeline in Markdown", openers.report),
        Command("redact", "R", "Redact secrets", lambda s: s.browser.reread(redact=not s.browser.readers.redact)),
    ],
    "Look": [
        Command("columns", "c", "Columns", openers.columns),
        Command("raw", "r", "Raw or normalized rows", lambda s: s.table.columns.switch("raw")),
        Command("wrap", "z", "Wrap long rows", lambda s: s.table.columns.switch("wrap")),
        Command("zone", "u", "UTC or local time", lambda s: s.table.columns.switch("local")),
        Command("theme", "D", "Dark or light", actions.switch_theme),
        Command("sources", "o", "Sources", openers.sources),
        Command("back", "escape", "Close, stop or clear", actions.back),
        Command("help", "?,f1", "Help", openers.help),
        Command("quit", "q", "Quit", lambda s: s.app.exit()),
    ],
}
# fmt: on
COMMANDS = {command.id: command for group in GROUPS.values() for command in group}
