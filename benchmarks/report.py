"""One row of the table, and the programs that are compared."""

import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

LOGVIEW = Path(sys.executable).with_name("logview")
LNAV, JQ, TOOLONG = (
    shutil.which("lnav"),
    shutil.which("jq"),
    os.environ.get("TOOLONG") or shutil.which("tl"),
)
RUNS = 3
HEADER = "| Work | logview | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|"


def _amount(value: float, unit: str) -> str:
    return f"{value:.2f} s" if unit == "s" else f"{value:.{int(value < 10)}f} {unit}"


class Figure(NamedTuple):
    work: str
    ours: float
    unit: str = "s"
    target: float | None = None  # a ratio where there is a peer
    peer: str = ""
    theirs: float | None = None  # None if the peer is not installed

    def __str__(self) -> str:
        cells = [self.work, _amount(self.ours, self.unit), "", "", "", ""]
        judged = None if self.peer else self.ours
        if self.peer:
            cells[2] = (
                f"{self.peer} {_amount(self.theirs, self.unit) if self.theirs else 'is absent'}"
            )
        if self.theirs:
            judged = self.ours / self.theirs
            cells[3] = f"{judged:.2f}"
        if self.target is not None:
            cells[4] = f"≤ {self.target:g} {'' if self.peer else self.unit}".strip()
            cells[5] = "" if judged is None else "yes" if judged <= self.target else "**no**"
        return f"| {' | '.join(cells)} |"


def check(is_right: bool, what: str) -> None:
    if not is_right:
        raise SystemExit(f"wrong answer: {what}")
