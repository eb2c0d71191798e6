"""The tests ask an address. A stand-in is there, or the real Loki that LOKI names."""

import os

import pytest
from loki.client import Loki
from loki.servers import Front, real_loki, serving
from loki.standin import StandIn


@pytest.fixture(scope="session")
def loki_port(tmp_path_factory):
    binary = os.environ.get("LOKI")
    folder = tmp_path_factory.mktemp("loki")
    with real_loki(os.path.abspath(binary), folder) if binary else serving(StandIn()) as port:
        yield port


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    """Neither the credentials nor the proxy of whoever runs the tests."""
    for name in list(os.environ):
        if name.startswith("LOKI_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)


@pytest.fixture
def front(loki_port):
    return Front(loki_port)


@pytest.fixture
def loki(loki_port, front):
    with serving(front) as port:
        yield Loki(loki_port, port)
