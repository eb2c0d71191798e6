"""As much of Loki as logview uses, with the behaviour that loses a careless client its lines."""

import json
import re
import threading
import time
from collections import Counter, defaultdict

from loki.servers import HANG_UP, Answer

SECOND = 10**9
_STRING = r'"(?:[^"\\]|\\.)*"'
_MATCHER = rf"(\w+) *(=~|!=|=) *({_STRING})"
_LOGS = re.compile(rf"\{{((?:{_MATCHER},? *)+)\}}(?P<filters>(?: *(?:\|~|\|=) *{_STRING})*) *")
_METRIC = re.compile(r"sum(?: by \((\w+)\) )?\(count_over_time\((.*) \[(\d+)s\]\)\)")


class Refusal(Exception):
    pass


class StandIn:
    def __init__(self):
        self._streams = defaultdict(dict)  # by labels; entries as keys, so that equal ones are one
        self._lock = threading.Lock()

    def __call__(self, request):
        try:
            with self._lock:
                if request.path == "push":
                    return self._push(request.body)
                data = self._get(request.path, request.parameters, request.headers)
        except Refusal as refusal:
            return Answer(400, f"{refusal}\n".encode())
        answer = {"status": "success", "data": data} if data else {"status": "success"}
        body = json.dumps(answer, ensure_ascii=False).encode()
        return Answer(200, body) if len(body) <= 4 * 2**20 else HANG_UP

    def _push(self, body):
        if len(body) > 4 * 2**20:
            return Answer(429, b"ingestion rate limit exceeded")
        invalid, behind = Counter(), ""
        for stream in json.loads(body)["streams"]:
            labels = {"service_name": stream["stream"].get("service", "unknown_service")}
            labels = tuple(sorted((labels | stream["stream"]).items()))
            if labels not in self._streams and len(self._streams) >= 5000:
                return Answer(429, b"maximum active stream limit exceeded")
            entries, ignored = self._streams[labels], 0
            newest = max((entry[0] for entry in entries), default=0)
            for stamp, line, *metadata in stream["values"]:
                metadata = {"detected_level": "unknown", **(metadata[0] if metadata else {})}
                if fault := _fault(stream["stream"], stamp, line, metadata):
                    invalid[fault] += 1
                elif int(stamp) < newest - 3600 * SECOND:
                    ignored += 1
                else:
                    newest = max(newest, int(stamp))
                    entries[int(stamp), line, tuple(sorted(metadata.items()))] = None
            if ignored:  # only the last such stream is told of
                behind = f"entry too far behind,\ntotal ignored: {ignored} out of {len(stream['values'])}"
        if behind or invalid:
            prefix = "{} errors like: " * (invalid.total() > 1)
            raise Refusal(behind or "; ".join(prefix.format(n) + why for why, n in invalid.items()))
        return Answer(204)

    def _get(self, path, parameters, headers):
        query = parameters.get("query", "")
        if metric := _METRIC.fullmatch(query):
            return self._count(*metric.groups(), parameters)
        start, end = int(parameters["start"]), int(parameters["end"])
        if end - start > (30 * 24 + 1) * 3600 * SECOND:
            raise Refusal("the query time range exceeds the limit")
        if path == "query_range":
            categorizes = headers.get("x-loki-response-encoding-flags") == "categorize-labels"
            return _page(self._select(query, start, end), parameters, categorizes)
        found = self._select(query or '{service_name=~".+"}', start, end)
        pairs = {pair for labels, _ in found for pair in labels}
        if path == "labels":
            return sorted({name for name, _ in pairs})
        return sorted(value for name, value in pairs if path == f"label/{name}/values")

    def _select(self, query, start, end):
        if not (parts := _LOGS.fullmatch(query)):
            raise Refusal("parse error at line 1, col 1: syntax error")
        matchers = [(n, sign, json.loads(v)) for n, sign, v in re.findall(_MATCHER, parts[1])]
        if _selects(matchers, {}):
            raise Refusal("parse error : queries require at least one regexp or equality matcher")
        filters = [
            re.compile(json.loads(text) if sign == "~" else re.escape(json.loads(text))).search
            for sign, text in re.findall(rf"\|([~=]) *({_STRING})", parts["filters"])
        ]
        return [
            (labels, entry)
            for labels, entries in self._streams.items()
            if _selects(matchers, dict(labels))
            for entry in entries
            if start <= entry[0] < end and all(passes(entry[1]) for passes in filters)
        ]

    def _count(self, name, query, seconds, parameters):
        step = int(parameters.get("step", 1)) * SECOND
        first, last = (int(parameters.get(key) or parameters["time"]) for key in ("start", "end"))
        series = defaultdict(list)
        for moment in range(first // step * step, last + 1, step):
            found = self._select(query, moment - int(seconds) * SECOND + 1, moment + 1)
            for value, count in Counter(dict(labels).get(name) for labels, _ in found).items():
                series[value].append([moment // SECOND, str(count)])
        if len(series) > 500:
            raise Refusal("maximum number of series (500) reached for a single query")
        return {
            "result": [
                {"metric": {name: value} if value else {}, "values": points, "value": points[0]}
                for value, points in series.items()
            ]
        }


def _selects(matchers, labels):
    return all(
        re.fullmatch(value if sign == "=~" else re.escape(value), labels.get(name, ""), re.S)
        if sign != "!="
        else labels.get(name, "") != value
        for name, sign, value in matchers
    )


def _page(found, parameters, categorizes):
    if (limit := int(parameters.get("limit", 100))) > 5000:
        raise Refusal(f"max entries limit per query exceeded ({limit} > 5000)")
    found.sort(key=lambda pair: pair[1][0])
    streams = defaultdict(list)
    for labels, (stamp, line, metadata) in found[
        :: 1 if parameters.get("direction") == "forward" else -1
    ][:limit]:
        if categorizes:
            streams[labels].append([str(stamp), line, {"structuredMetadata": dict(metadata)}])
        else:
            streams[labels + metadata].append([str(stamp), line])
    return {"result": [{"stream": dict(labels), "values": v} for labels, v in streams.items()]}


def _fault(labels, stamp, line, metadata):
    if not all(type(text) is str for text in (stamp, line, *labels.values(), *metadata.values())):
        return "a value is not a string"
    age = time.time_ns() - int(stamp)
    faults = {
        "error at least one label pair is required per stream": not labels,
        "error parsing labels": not all(re.fullmatch(r"(?a)[^\W\d]\w*", name) for name in labels),
        "too many label names": len(labels) > 15,
        "label value too long": any(len(value.encode()) > 2048 for value in labels.values()),
        f"entry has timestamp too old: {stamp}": age > 7 * 86400 * SECOND,
        f"entry has timestamp too new: {stamp}": age < -600 * SECOND,
        "max entry size '262144' bytes exceeded": len(line.encode()) > 262_144,
    }
    return next((fault for fault, is_there in faults.items() if is_there), "")
