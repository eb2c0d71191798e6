"""An HTTP request that a message tells of."""

import json

import pytest
from support import event

from logview.parse.fields.http import STATUS

AT = "2024-02-19 15:04:05"


def exchange(found):
    return tuple(map(found.attrs.get, ("http.request.method", "url.path", STATUS)))


@pytest.mark.parametrize(
    "message",
    [
        '10.0.0.5 "PUT /lane HTTP/1.1" 503 12',
        "served PUT /lane HTTP/1.1: 503",
        "PUT /lane?id=4 -> 503 (12ms)",
        "PUT /lane responded 503 in 1.2 ms",
        "PUT /lane for 10.0.0.5, 503 Service Unavailable",
        "10.0.0.5\tPUT\t/lane\tann\t503\t12",
        "10.0.0.5 [503]: PUT /lane",
        "served | 503 | 1ms | PUT | /lane",
        'served method=PUT path="/lane" status_code=503',
    ],
)
def test_a_request_gives_its_attrs_and_a_level_if_there_is_none(message):
    for line, level in (
        (message, "error"),
        (f"[{AT}] {message}", "error"),
        (f"{AT} INFO shop.web: {message}", "info"),
        (json.dumps({"msg": message}), "error"),
        (json.dumps({"level": "debug", "msg": message}), "debug"),
    ):
        found = event(line)
        assert (exchange(found), found.level) == (("PUT", "/lane", 503), level), line


@pytest.mark.parametrize("rest", ["250 ms", "took 503", "404 bytes", "200.5", "5000"])
def test_an_amount_after_a_request_is_no_status(rest):
    found = event(f"{AT} GET /lane {rest}")
    assert (exchange(found), found.level) == (("GET", "/lane", None), "")


def test_an_access_line_in_its_servers_own_order_is_not_broken():
    found = event('::1 - - [19/Feb/2024:15:04:05 +0000] 404 "GET /lane HTTP/1.1" 12')
    assert (exchange(found), found.attrs["client.ip"]) == (("GET", "/lane", 404), "::1")
    assert not found.warnings
