"""One log_format string, given both to nginx and to logview."""

import http.client
import json
import shutil
import socket
import subprocess
import time

import pytest
from support import printed

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin:/usr/local/sbin")
FORMAT = (
    '$remote_addr:$remote_port [$time_local] ($msec) "$request" $status ${body_bytes_sent}B '
    'rt=$request_time|$http_x_tenant|$uri$is_args$args "$http_user_agent" via $upstream_addr $pipe'
)
CONFIG = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {}
http {
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
    uwsgi_temp_path tmp; scgi_temp_path tmp;
    log_format mine 'FORMAT';
    server {
        listen 127.0.0.1:PORT;
        access_log access.log mine;
        location /ok { return 200 "fine"; }
        location /down { access_log off; return 503; }
        location /relay { proxy_pass http://127.0.0.1:PORT/down; }
    }
}
"""

pytestmark = pytest.mark.skipif(NGINX is None, reason="nginx is not installed")


def get(port, target, headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=20)
    try:
        connection.request("GET", target, headers=headers)
        connection.getresponse().read()
    finally:
        connection.close()


def wait_until_listening(server, port):
    for _ in range(400):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        assert server.poll() is None, "nginx stopped"
        time.sleep(0.05)
    pytest.fail("nginx never listened")


def test_nginx_output_is_read_by_the_string_that_wrote_it(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (tmp_path / "nginx.conf").write_text(
        CONFIG.replace("FORMAT", FORMAT).replace("PORT", str(port))
    )
    (tmp_path / "access.log.fmt").write_text(json.dumps({"class": "nginx", "record": FORMAT}))
    with subprocess.Popen([NGINX, "-p", tmp_path, "-c", "nginx.conf"]) as server:
        try:
            wait_until_listening(server, port)
            get(port, "/ok?x=1", {"User-Agent": 'Agent "2" (x)', "X-Tenant": "blue team"})
            get(port, "/relay", {})
        finally:
            server.terminate()

    ok, relayed = printed(tmp_path / "access.log")
    for record in (ok, relayed):
        assert (record["format"], record["time_source"]) == ("nginx", "parsed")
        assert "_parse_warn" not in record["attrs"]
    assert (ok["level"], ok["message"]) == ("info", "GET /ok?x=1 HTTP/1.1")
    assert {
        "client.ip": "127.0.0.1",
        "url.path": "/ok",
        "url.query": "x=1",
        "http.response.bytes": 4,
        "http_x_tenant": "blue team",
        "user_agent.original": 'Agent "2" (x)',
    }.items() <= ok["attrs"].items()
    assert ok["attrs"]["duration_ms"] == pytest.approx(ok["attrs"]["request_time"] * 1000)
    assert (relayed["level"], relayed["attrs"]["upstream_addr"]) == ("error", f"127.0.0.1:{port}")
