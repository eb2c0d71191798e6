"""The command line's grammar."""

import argparse
from collections.abc import Sequence
from functools import cache
from typing import Any, NoReturn

from logview import __version__
from logview.config import DATE_ORDERS
from logview.errors import UsageError
from logview.output.writers import OUTPUTS as EVENT_OUTPUTS

_DESCRIPTION = """\
View logs of any format, merged by time and followed live.

A SOURCE is a file, folder, glob, zip or tar bundle, -, FIFO,
ssh://[user@]host[:port]/path or loki://host[:port]/{selector}.
When stdout is not a terminal, or with -o or a report, logview prints and exits."""
_EXAMPLES = """\
examples:
  logview /var/log/nginx/access.log app.jsonl
  logview 'app.log*' --since 2h -q 'level>=warn -healthz'
  logview access.log -q 'status>=500' --count-by path
  logview access.log --stats 'count, p95(duration) by path every 5m'
  logview --exec 'journalctl -f --all -o json' 'ssh://{web1,web2}/var/log/app.log'"""
_SIGNED = ("-q", "--query", "--compare", "--sql", "--since", "--until", "--tz")  # may start with -
OUTPUTS = (*EVENT_OUTPUTS, "loki")
_REPORTS = ("count_by", "stats", "compare", "sql", "explain", "lint", "push")
_QUESTIONS = ("stats", "compare", "sql")
_TABLE_OUTPUTS = ("text", "csv", "json")
# The outputs that each report can be written as.
_OUTPUTS_OF = {**dict.fromkeys(_QUESTIONS, _TABLE_OUTPUTS), "push": ("loki",)}
_LISTINGS = {"completion": ("completion",), "list_formats": ("list_formats", "formats")}
# The modes in which an option has an effect, for those that do not always have one.
_MODES_OF = {
    "buffer": ("viewer",),
    "columns": ("viewer", "text", "csv"),
    "context": ("viewer", "explain", "push", *OUTPUTS),
    "local_time": ("viewer", "text"),
    "fold_unstamped": ("viewer", *OUTPUTS, *(report for report in _REPORTS if report != "lint")),
}


class _Single(argparse.Action):
    """The last value counts, so that an alias can be overruled. The user is told of the others."""

    def __call__(
        self, _: object, arguments: argparse.Namespace, value: Any, flag: str | None = None
    ) -> None:
        if getattr(arguments, self.dest) not in (None, value):
            if self.dest in _REPORTS:
                raise UsageError(f"{flag} is given more than once: one run gives one report")
            arguments.notes.append(f"{flag} is given more than once: only the last one counts")
        if value == "":
            arguments.notes.append(f"{flag} is empty")
        setattr(arguments, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see logview --help)")


def _count(text: str) -> int:
    digits = text.replace(",", "").replace("_", "")
    if not (digits.isascii() and digits.isdigit()):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number")
    return int(digits)


def _size(text: str) -> int:
    if not _count(text):
        raise argparse.ArgumentTypeError("it must be at least 1")
    return _count(text)


def _names(text: str) -> tuple[str, ...]:
    names = tuple(filter(None, map(str.strip, text.split(","))))
    if not names:
        raise argparse.ArgumentTypeError("it needs at least one name")
    return names


@cache
def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        "logview",
        usage="logview [OPTIONS] [SOURCE...]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or each new option could break a script
    )
    parser.register("action", None, _Single)
    parser.add_argument("sources", action="store", nargs="*", metavar="SOURCE", help="what to read")
    parser.add_argument("--version", action="version", version=f"logview {__version__}")
    parser.add_argument(
        "--completion", choices=("bash", "zsh", "tcsh"), help="print a completion script"
    )

    names: dict[str, Any] = {"action": "extend", "type": _names}
    several: dict[str, Any] = {"action": "append", "default": []}
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    add = parser.add_argument_group("what to show").add_argument
    add("-q", "--query", **several, metavar="Q", help="show only matches")
    add("--since", metavar="T", help="from a date, a time or an age such as 15m")
    add("--until", metavar="T", help="up to a date, a time or an age")
    add("-C", "--context", type=_count, metavar="N", help="N events around each match")
    add("--columns", **names, metavar="A,B", help="columns of the table, of text and of CSV")
    add("--local-time", **switch, help="show times in this machine's zone, not in UTC")
    add("--redact", action="store_true", help="mask secrets")
    add("--privacy-mask", action="store_true", help="shorten client addresses")
    add("--buffer", type=_size, metavar="N", help="events in the viewer's ring (1,000,000)")

    add = parser.add_argument_group("printing").add_argument
    add("-o", "--output", choices=OUTPUTS, metavar="F", help=", ".join(OUTPUTS))
    add("-f", "--follow", action="store_true", help="go on after the end")
    add("-n", "--tail", type=_count, metavar="N", help="only the last N matches")

    add = parser.add_argument_group("reports").add_mutually_exclusive_group().add_argument
    add("--count-by", **names, metavar="A,B", help="count the events by their fields' values")
    add("--stats", metavar="SPEC", help="such as 'count, p95(duration) by path every 5m'")
    add("--compare", metavar="Q", help="what sets the matches apart from the other events")
    add("--sql", metavar="SQL", help="select from the table logs")
    add("--explain", **switch, help="say how each event was parsed")
    add("--lint", choices=("gateway",), help="check each record against a format's rules")
    add("--push", metavar="URL", help="send the events to loki://HOST[:PORT]")

    reading = parser.add_argument_group("how to read")
    add = reading.add_argument
    add("--exec", **several, metavar="CMD", help="read a command's output")
    add("--demo", action="store_true", help="read generated logs that hold an incident")
    add("--format", metavar="NAME", help="read every line as this format")
    add("--formats", **several, metavar="DIR", help="load format definitions")
    add("--grok", **several, metavar="PATTERN", help="try this grok pattern first")
    add("--list-formats", action="store_true", help="show each format and where it came from")
    add("--tz", metavar="ZONE", help="the zone of stamps that name none (UTC)")
    add("--date-order", choices=DATE_ORDERS, help="how to read a date such as 03/04/2024")
    add("--now", metavar="TIME", help="set the clock")
    add("--encoding", metavar="NAME", help="the encoding of the sources (UTF-8 or UTF-16)")
    add = reading.add_mutually_exclusive_group().add_argument
    add("--no-multiline", action="store_true", help="one event for each line")
    add("--fold-unstamped", action="store_true", help="join each unstamped line to the one above")
    return parser


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    options, names = list(words), []
    if "--" in options:
        options, names = options[: options.index("--")], options[options.index("--") + 1 :]
    joined: list[str] = []
    for word in options:
        if joined and joined[-1] in _SIGNED and word.startswith("-"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    arguments = build_parser().parse_intermixed_args(joined, argparse.Namespace(notes=[]))
    arguments.sources = [*arguments.sources, *names]
    arguments.report = next((n for n in _REPORTS if getattr(arguments, n) is not None), "")
    outputs = _OUTPUTS_OF.get(arguments.report, ("text",))
    if arguments.report and arguments.output not in (None, *outputs):
        written = f"{_flag(arguments.report)} writes {' or '.join(outputs)}"
        raise UsageError(f"{written}, not -o {arguments.output}")
    return arguments


def notes_on(arguments: argparse.Namespace, mode: str) -> list[str]:
    """What was given in vain for this mode: the viewer, an output, a report or a listing."""
    usual = vars(build_parser().parse_args([]))
    given = [name for name, value in usual.items() if getattr(arguments, name) != value]
    if mode in _LISTINGS:
        idle = [name for name in given if name not in _LISTINGS[mode]]
    else:
        idle = [name for name in given if mode not in _MODES_OF.get(name, (mode,))]
    where = f"with -o {mode}" if mode in OUTPUTS else f"with {_flag(mode)}"
    where = "in the viewer" if mode == "viewer" else where
    notes = [*arguments.notes, *(f"{_flag(name)} has no effect {where}" for name in idle)]
    if arguments.grok and arguments.format not in (None, "grok"):
        notes.append(f"--grok has no effect with --format {arguments.format}")
    return notes


def _flag(name: str) -> str:
    return "SOURCE" if name == "sources" else "--" + name.replace("_", "-")


def completion_script(shell: str) -> str:
    import shtab

    parser = build_parser()
    paths = {"sources": shtab.FILE, "formats": shtab.DIRECTORY}
    for action in parser._actions:
        if action.dest in paths:
            action.complete = paths[action.dest]  # type: ignore[attr-defined]
    return str(shtab.complete(parser, shell))
