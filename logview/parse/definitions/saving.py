"""Writing a new descriptor, never over another."""

import glob
import json
import os
import re
from collections.abc import Callable
from itertools import count
from typing import Any

from logview.errors import UsageError
from logview.parse.definitions.documents import read_text
from logview.parse.definitions.folders import UNNAMED, log_names

_LONGEST_NAME = 60


def glob_for(path: str) -> str:
    """A glob for this log alone. It names the live file, and so serves each rotated one."""
    return glob.escape(log_names(os.path.abspath(path))[-1]) if path else UNNAMED


def write(document: dict[str, Any], folder: str, name: str, is_taken: Callable[[str], bool]) -> str:
    """Write NAME.fmt, or NAME-2.fmt and so on where that is another definition's name."""
    name = re.sub(r"[^\w-]+", "-", name.removesuffix(".fmt")).strip("-")[:_LONGEST_NAME] or "custom"
    text = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    stems = (name if number == 1 else f"{name}-{number}" for number in count(1))
    try:
        data = text.encode()
        os.makedirs(folder, exist_ok=True)
        while True:
            stem = next(stems)
            file = os.path.join(folder, f"{stem}.fmt")
            if os.path.isfile(file) and read_text(file) == text:
                os.utime(file)  # the newest is tried first
                return file
            if not (os.path.lexists(file) or is_taken(stem)):
                with open(file, "xb") as stream:
                    stream.write(data)
                return file
    except OSError as error:
        raise UsageError(f"cannot save in {folder}: {error.strerror}") from None
    except UnicodeEncodeError:
        raise UsageError("cannot save: the log's name or the format is not UTF-8 text") from None
