"""Messages from the thread that waits on Loki to the loop that polls the source."""

import os
import threading
from collections import deque

from logview.sources.base import Data, Message

_MOST_BYTES = 4_000_000


class Outbox:
    """Its descriptor is readable while it holds something. When full, it holds the thread up."""

    def __init__(self) -> None:
        self.descriptor, self._bell = os.pipe()
        self._messages: deque[Message] = deque()
        self._size = 0
        self._changed = threading.Condition()
        self._is_closed = False

    def put(self, message: Message) -> None:
        with self._changed:
            if isinstance(message, Data):
                self._changed.wait_for(lambda: self._size < _MOST_BYTES or self._is_closed)
                self._size += len(message.data)
            if not self._is_closed:
                if not self._messages:
                    os.write(self._bell, b"!")
                self._messages.append(message)

    def take(self, limit: int) -> list[Message]:
        """Up to about `limit` bytes, in whole lines."""
        taken: list[Message] = []
        with self._changed:
            while self._messages and limit > 0:
                message = self._messages.popleft()
                if isinstance(message, Data):
                    stream, data = message
                    if 0 < (cut := data.find(b"\n", limit) + 1) < len(data):
                        self._messages.appendleft(Data(stream, data[cut:]))
                        message = Data(stream, data[:cut])
                    limit -= len(message.data)
                    self._size -= len(message.data)
                taken.append(message)
            if taken and not self._messages:
                os.read(self.descriptor, 1)
            self._changed.notify()
        return taken

    def close(self) -> None:
        with self._changed:
            if not self._is_closed:
                self._is_closed = True
                self._messages.clear()
                os.close(self.descriptor)
                os.close(self._bell)
                self._changed.notify()
