"""From the options to what each chunk becomes and where that goes."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

from logview.errors import UsageError
from logview.printing.console import Console
from logview.printing.printer import Printer
from logview.printing.render import Job
from logview.printing.sinks.base import Sink
from logview.printing.sinks.counts import Counts, Findings
from logview.printing.sinks.texts import Texts
from logview.printing.tail import skip_to_tail
from logview.query.counting import count_groups
from logview.query.query import Query
from logview.readers import Readers
from logview.sources.base import Options, Source

_BINARY = ("cbor", "gateway-cbor")


def print_logs(
    arguments: Namespace,
    readers: Readers,
    query: Query,
    options: Options,
    open_sources: Callable[[Options], list[Source]],
) -> int:
    """Returns the exit status."""
    console = Console(readers.mask)
    job = Job(
        query,
        arguments.output or "text",
        arguments.columns or (),
        tail=arguments.tail,
        local_time=bool(arguments.local_time),
        seeks_strays=readers.multiline and not readers.fold_unstamped,
    )
    job, sink = _plan(arguments, job, readers, console)
    skip = None if job.tail is None else partial(skip_to_tail, job, readers)
    with closing(sink):
        sources = open_sources(replace(options, skip=skip))
        if not (sources or arguments.sources):
            raise UsageError("nothing to read: name a file, or pipe a log in (see logview --help)")
        if isinstance(sink, Counts) and job.tail is None and not arguments.follow:
            sink.ask_servers(sources)
        return Printer(readers, job, console, sink, arguments.follow).run(sources)


def _plan(arguments: Namespace, job: Job, readers: Readers, console: Console) -> tuple[Job, Sink]:
    if names := arguments.count_by:
        return replace(job, measure=partial(count_groups, names=names)), Counts(console, names)
    if (kind := arguments.report) in ("stats", "compare", "sql"):
        from logview.printing.sinks.table import TableSink
        from logview.questions.asking import ask

        question = ask(kind, getattr(arguments, kind), readers)
        return replace(job, measure=question.measure), TableSink(console, question, job.output)
    if arguments.lint:
        return replace(job, output="lint"), Findings(console)
    job = replace(job, context=arguments.context or 0)
    if kind == "push" or job.output == "loki":
        from logview.printing.sinks.loki import Bodies

        return replace(job, output="loki"), Bodies(console, arguments.push, arguments.follow)
    if arguments.explain:
        job = replace(job, output="explain")
    if job.output in _BINARY and console.is_terminal:
        raise UsageError(f"{job.output} is binary: send it to a file or a pipe")
    return job, Texts(console, job)
