"""Where the kernel offers inotify, a write cuts short the pause between looks at a quiet file.

Polling alone is correct. This only spares many files the choice between delay and CPU.
"""

import ctypes
import os
import struct
import threading
import time
from weakref import WeakValueDictionary

from logview.sources.base import Source

_WRITTEN_OR_REPLACED = 0x2 | 0x80 | 0x100  # IN_MODIFY, IN_MOVED_TO, IN_CREATE
_HEADER = struct.Struct("iIII")
_REST = 0.03  # seconds, in which a busy file's events merge


class Inotify:
    def __init__(self) -> None:
        self._libc = ctypes.CDLL(None)
        self._sources: WeakValueDictionary[tuple[int, bytes], Source] = WeakValueDictionary()
        start = getattr(self._libc, "inotify_init1", None)
        self._descriptor: int = start(os.O_CLOEXEC) if start else -1
        if self._descriptor >= 0:
            threading.Thread(target=self._listen, daemon=True).start()

    def watch(self, path: str, source: Source) -> None:
        if self._descriptor >= 0:
            folder, name = os.path.split(os.fsencode(os.path.realpath(path)))
            watch = self._libc.inotify_add_watch(self._descriptor, folder, _WRITTEN_OR_REPLACED)
            self._sources[watch, name] = source

    def _listen(self) -> None:
        while data := os.read(self._descriptor, 1 << 16):
            position = 0
            while position < len(data):
                watch, _, _, size = _HEADER.unpack_from(data, position)
                position += _HEADER.size + size
                name = data[position - size : position].rstrip(b"\0")
                if source := self._sources.get((watch, name)):
                    source.quiet_until = 0
            time.sleep(_REST)
