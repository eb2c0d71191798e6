"""The commands that ask questions. A dialog is imported when it is first wanted."""

from logview.screens.panes import Panes


async def ask(screen: Panes) -> None:
    from logview.screens.questions.ask import Ask

    await Ask(screen.browser, screen.questions).open(screen, screen.browser.set_filter)


async def compare(screen: Panes) -> None:
    from logview.screens.questions.compare import Compare

    dialog = Compare(screen.browser, screen.table.columns.local)
    await dialog.open(screen, screen.browser.set_filter)


def count_all(screen: Panes) -> None:
    screen.browser.counts_everything ^= True
