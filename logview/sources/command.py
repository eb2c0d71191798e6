"""A shell command's two output streams."""

import re
from functools import partial

from logview.errors import UsageError
from logview.sources.base import READ_BYTES, Message, Note, Options, Source, Stream
from logview.sources.child import Child
from logview.sources.decoding.decoder import Decoder
from logview.sources.pipe import read_ready

# Variables are upper case by custom, all but the proxy settings.
_LABEL = re.compile(r"([a-z0-9][\w.-]*)(?<!_proxy)=")
_LONGEST_LABEL = 32


def split_label(text: str) -> tuple[str, str]:
    """The label, which may be empty, and the command."""
    found = _LABEL.match(text)
    label, command = (found[1], text[found.end() :]) if found else ("", text)
    if not command.strip():
        raise UsageError(f"--exec '{text}' holds no command")
    return label, command.strip()


class CommandSource(Source):
    """The command starts at the first poll."""

    def __init__(self, text: str, options: Options) -> None:
        label, self._command = split_label(text)
        self.name = label or self._command
        self._options = options
        self._child: Child | None = None
        self._outputs: dict[int, Decoder] = {}
        self._farewells: list[Message] = []  # of a run that a restart cut short

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        if self.done:
            return []
        messages, self._farewells = self._farewells, []
        try:
            child = self._child or self._start()
            messages += self._read(limit)
        except OSError as error:
            return messages + self._end(f"cannot be run: {error.strerror}", failed=True)
        if not self._outputs and (status := child.status()) is not None:
            news = f"exited with status {status}" if status >= 0 else f"ended by signal {-status}"
            messages += self._end(news, failed=status != 0)
        return self.noting_errors(messages)

    def descriptors(self) -> list[int]:
        return list(self._outputs)

    def restart(self) -> bool:
        for decoder in self._outputs.values():
            self._farewells += [] if decoder.ended else decoder.finish()
        self.close()
        self.done, self.state, self.last_error = False, "starting", ""
        return True

    def close(self) -> None:
        if self._child:
            self._child.close()
        self._child, self._outputs = None, {}
        self.done, self.state = True, "closed"

    def _start(self) -> Child:
        self._child = child = Child(["/bin/sh", "-c", "--", self._command])
        label = " ".join(self.name.split())[:_LONGEST_LABEL]
        for descriptor in (child.output, child.errors):
            stream = Stream(f"exec:{self.name}", label)
            self._outputs[descriptor] = Decoder(
                stream, self.name, self._options.encoding_for(label)
            )
        self.state = "running"
        return child

    def _read(self, limit: int) -> list[Message]:
        messages = []
        for descriptor, decoder in list(self._outputs.items()):
            if not decoder.ended:
                messages += decoder.pump(partial(read_ready, descriptor), limit)
            # Past damage the output is discarded, or the command would wait for ever.
            if decoder.ended and read_ready(descriptor, limit) == b"":
                del self._outputs[descriptor]
            elif self._options.follow:
                messages += decoder.settle()
        return messages

    def _end(self, news: str, failed: bool) -> list[Message]:
        self.close()
        self.state = news
        return self.noting_errors([Note(f"{self.name}: {news}", error=True)] if failed else [])
