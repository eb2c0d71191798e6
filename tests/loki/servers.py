"""A Loki to test against, and a front to put before it. All listen on loopback only."""

import http.client
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

HANG_UP = None  # an answer that is no answer

_CONFIG = """\
auth_enabled: false
analytics: {{reporting_enabled: false}}
tracing: {{enabled: false}}
server:
  http_listen_address: 127.0.0.1
  http_listen_port: {http}
  grpc_listen_address: 127.0.0.1
  grpc_listen_port: {grpc}
  log_level: warn
common:
  instance_addr: 127.0.0.1
  instance_interface_names: [lo]
  path_prefix: data
  replication_factor: 1
  storage: {{filesystem: {{chunks_directory: data/chunks, rules_directory: data/rules}}}}
  ring: {{instance_addr: 127.0.0.1, kvstore: {{store: inmemory}}}}
memberlist: {{bind_addr: [127.0.0.1]}}
ingester: {{lifecycler: {{min_ready_duration: 0s}}}}
schema_config:
  configs:
    - {{from: 2020-10-24, store: tsdb, object_store: filesystem, schema: v13, index: {{prefix: index_, period: 24h}}}}
"""


class Request(NamedTuple):
    method: str
    target: str
    headers: dict
    body: bytes

    @property
    def path(self):
        return urlsplit(self.target).path.removeprefix("/loki/api/v1/")

    @property
    def parameters(self):
        return dict(parse_qsl(urlsplit(self.target).query))


class Answer(NamedTuple):
    status: int
    body: bytes = b""
    headers: tuple = ()


@contextmanager
def serving(answer, tls=None):
    """Gives the port on which `answer` is asked about each request."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = {name.lower(): value for name, value in self.headers.items()}
            if reply := answer(Request(self.command, self.path, headers, body)):
                self.send_response(reply.status)
                for header in (*reply.headers, ("Content-Length", len(reply.body))):
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(reply.body)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()


def send(port, request):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=100)
    try:
        connection.request(request.method, request.target, request.body or None, request.headers)
        response = connection.getresponse()
        return Answer(response.status, response.read())
    finally:
        connection.close()


class Front:
    """Passes requests on to a Loki and keeps them. `meddle` may answer in its place."""

    def __init__(self, port):
        self.requests, self.bytes_read = [], 0
        self.meddle = lambda request, pass_on: pass_on()
        self._port = port

    def __call__(self, request):
        self.requests.append(request)
        answer = self.meddle(request, lambda: send(self._port, request))
        self.bytes_read += len(answer.body) if answer else 0
        return answer

    def fail(self, *answers, after=0):
        """Give these answers to the requests that follow the next `after`."""
        script = [...] * after + list(answers)

        def meddle(request, pass_on):
            answer = script.pop(0) if script else ...
            return pass_on() if answer is ... else answer

        self.meddle = meddle

    @property
    def queries(self):
        return [r.parameters["query"] for r in self.requests if "query" in r.parameters]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def real_loki(binary, folder):
    """Gives the port of a Loki that keeps its data in `folder`."""
    port = free_port()
    (folder / "loki.yaml").write_text(_CONFIG.format(http=port, grpc=free_port()))
    with open(folder / "loki.log", "wb") as log:
        process = subprocess.Popen([binary, "-config.file=loki.yaml"], cwd=folder, stderr=log)
    try:
        deadline = time.monotonic() + 120
        while not _is_ready(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Loki did not start: see {folder / 'loki.log'}")
            time.sleep(0.2)
        yield port
    finally:
        process.kill()
        process.wait()


def _is_ready(port):
    try:
        return send(port, Request("GET", "/ready", {}, b"")).status == 200
    except ConnectionError:
        return False
