"""Makes this folder's pictures from the real viewer, on the demo: make screenshots."""

import asyncio
import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
SMALL, MEDIUM = (80, 24), (156, 38)
PICTURES = {
    "overview": (MEDIUM, ["s", "tab", "E", "enter"]),
    "small": (SMALL, []),
    "warning": (SMALL, ["w", "slash", "space", *"token", "enter", "enter"]),
    "trace": ((132, 9), ["E", "t"]),
    "patterns": ((132, 24), ["p"]),
    "different": ((104, 15), ["d"]),
    "statistics": ((104, 26), ["a", *"count, p95(duration) every 5m", "enter"]),
    "watching": (
        (132, 24),
        [
            *("h", *"failed", "enter", "h", *"refused", "enter"),
            *("slash", *"service:deploy", "enter"),
            *("g", "semicolon", *"the cause", "enter", "escape", "apostrophe", "i", *"j" * 14),
        ],
    ),
}
AWAITED = {"patterns": "whole input", "different": "Rare messages", "statistics": "whole input"}


async def main(home: str) -> None:
    sys.path.insert(0, str(HERE.parent / "tests"))
    from driver import viewing

    for name, (size, keys) in PICTURES.items():
        # Or one picture's marks come back in the next.
        os.environ["XDG_STATE_HOME"] = f"{home}/{name}"
        async with viewing("--demo", size=size) as person:
            await person.press(*keys)
            await person.sees(AWAITED.get(name, ""))
            await asyncio.sleep(1)
            picture = person.app.export_screenshot(title="logview --demo", simplify=True)
            # Or some programs drop the spaces that align it.
            (HERE / f"{name}.svg").write_text(
                picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
            )


with tempfile.TemporaryDirectory() as home:
    os.environ["XDG_CONFIG_HOME"] = f"{home}/config"
    for variable in ("NO_COLOR", "COLORFGBG"):
        os.environ.pop(variable, None)
    asyncio.run(main(home))
