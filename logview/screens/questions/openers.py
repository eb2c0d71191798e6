"""The commands that ask questions. A dialog is imported when it is first wanted."""

from logview.screens.panes import Panes
from logview.store.view.order import Place


async def ask(screen: Panes) -> None:
    from logview.screens.questions.ask import Ask

    await Ask(screen.browser, screen.questions).open(screen, screen.browser.set_filter)


async def compare(screen: Panes) -> None:
    from logview.screens.questions.compare import Compare

    dialog = Compare(screen.browser, screen.table.columns.local)

    def narrow(text: str) -> None:
        screen.browser.set_filter(text)
        if dialog.moment is not None:
            screen.browser.go(Place(dialog.moment))

    await dialog.open(screen, narrow)


def count_all(screen: Panes) -> None:
    screen.browser.counts_everything ^= True
