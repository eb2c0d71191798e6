"""python -m benchmarks [PART | FOLDER_OF_LOGS]..."""

import sys
from pathlib import Path

from benchmarks.counting import counting, own_logs, programs
from benchmarks.loki import loki
from benchmarks.printing import printing
from benchmarks.remote import remote
from benchmarks.report import HEADER
from benchmarks.viewing import filtering, flood, huge, loading, opening

USUAL = (programs, counting, printing, opening, loading, filtering, flood, remote, loki)
PARTS = {part.__name__: part for part in (*USUAL, huge)}

names = sys.argv[1:] or [part.__name__ for part in USUAL]
for name in names:
    if name not in PARTS and not any(Path(name).glob("*.log")):
        raise SystemExit(f"{name} is neither a folder of .log files nor one of: {', '.join(PARTS)}")
print(HEADER)
for name in names:
    for figure in PARTS[name]() if name in PARTS else own_logs(Path(name)):
        print(figure, flush=True)
