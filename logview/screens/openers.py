"""Opening each dialog: what it is given, and what becomes of its result.

A dialog is imported when it is first wanted, so that the first screen does not wait for it.
"""

from collections.abc import Callable
from functools import partial

from logview.query.query import Query
from logview.screens import actions
from logview.screens.panes import Panes
from logview.store.browser import Browser
from logview.store.view.order import Row
from logview.widgets.line import plural


def _cursor_row(screen: Panes) -> Row | None:
    if screen.browser.view.row is None:
        screen.browser.ring.note("there is no event to do that with")
    return screen.browser.view.row


def _start_finding(browser: Browser, query: Query) -> None:
    browser.finding, row = query, browser.view.row
    if query and row:
        has_rows_below = next(browser.view.order.after(row.place), None) is not None
        browser.seek(query.text, has_rows_below, "match")


async def find(screen: Panes) -> None:
    from logview.screens.dialogs.prompts import Question

    advice = "Text, or any filter. Rows stay; n and N go to the next and previous match."
    question = Question("Find", advice, "find", screen.browser.query)
    await question.open(screen, partial(_start_finding, screen.browser))


async def find_again(screen: Panes, forward: bool) -> None:
    if screen.browser.finding:
        screen.browser.seek(screen.browser.finding.text, forward, "match")
    else:
        await find(screen)


async def go_to(screen: Panes) -> None:
    from logview.screens import going
    from logview.screens.dialogs.prompts import Question

    advice = "A time (14:30, 2024-03-15 14:30, 15m), or a line number of this event's file."
    go = partial(going.go_to, screen.browser, is_local=screen.table.columns.local)
    if _cursor_row(screen):
        await Question("Go to", advice, "go", go).open(screen)


async def highlights(screen: Panes) -> None:
    from logview.screens.dialogs.highlights import HighlightsDialog

    await HighlightsDialog(screen.browser).open(screen, partial(_start_finding, screen.browser))


async def note(screen: Panes) -> None:
    from logview.screens.dialogs.prompts import Question

    browser = screen.browser
    if row := _cursor_row(screen):
        text = browser.readers.mask(browser.marks.note_of(row))
        advice = "It marks the event, and comes back when these logs are opened again."
        keep = partial(browser.marks.annotate, row)
        await Question("Note", advice, "keep", keep, text).open(screen)


async def report(screen: Panes) -> None:
    from logview.screens.dialogs.save import REPORT, SaveAs, start_saving

    browser = screen.browser
    if not browser.marks:
        browser.ring.note(
            f"a timeline is made of the marks: {screen.keymap.how_to('mark')} marks an event"
        )
        return
    heading = f"Save a timeline of the {plural(len(browser.marks), 'mark')}"
    dialog = SaveAs(browser, [REPORT], heading)
    await dialog.open(screen, lambda target: start_saving(browser, target, (), ()))


async def columns(screen: Panes) -> None:
    from logview.screens.dialogs.columns import ColumnsDialog

    dialog = ColumnsDialog(screen.browser, screen.table.columns)
    await dialog.open(screen, partial(actions.filter_column, screen))


async def field(screen: Panes, use: Callable[[str], None]) -> None:
    from logview.screens.dialogs.columns import FieldChooser

    await FieldChooser(screen.browser.sample()).open(screen, use)


async def patterns(screen: Panes) -> None:
    from logview.screens.dialogs.patterns import Patterns

    await Patterns(screen.browser).open(screen, screen.browser.set_filter)


async def warning_summary(screen: Panes) -> None:
    from logview.screens.dialogs.patterns import WarningSummary

    await WarningSummary(screen.browser).open(screen, screen.browser.set_filter)


async def format_editor(screen: Panes) -> None:
    from logview.screens.dialogs.format_editor import Definition, FormatEditor

    browser, row = screen.browser, _cursor_row(screen)
    if row is None:
        return
    source = row.track.stream.source

    def apply(definition: Definition) -> None:
        screen.definitions[source] = definition.text
        drafts = {**browser.readers.drafts, source: definition.format}
        browser.reread(drafts={name: draft for name, draft in drafts.items() if draft})

    await FormatEditor(browser, row, screen.definitions.get(source)).open(screen, apply)


async def save(screen: Panes) -> None:
    from logview.screens.dialogs.save import Save, start_saving

    browser, columns = screen.browser, screen.table.columns.chosen
    if _cursor_row(screen):
        dialog = Save(browser)
        await dialog.open(
            screen, lambda target: start_saving(browser, target, dialog.rows(), columns)
        )


async def sources(screen: Panes) -> None:
    from logview.screens.dialogs.sources import Sources

    await Sources(screen.browser).open(screen, screen.browser.set_filter)


async def picker(screen: Panes) -> None:
    from logview.screens.dialogs.sources import Picker, open_picked

    await Picker().open(screen, partial(open_picked, screen.browser))


async def label_picker(screen: Panes) -> None:
    """Once for each Loki that was named without a selector."""
    for source in screen.browser.intake.sources:
        if source.state == "no selector" and source not in screen.asked_for_labels:
            from logview.screens.dialogs.labels import pick_labels

            screen.asked_for_labels.add(source)
            await pick_labels(screen, source)


async def help(screen: Panes) -> None:
    from logview.screens.dialogs.help import Help

    await Help(screen.keymap).open(screen)
