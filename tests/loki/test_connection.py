"""Addresses, credentials, TLS, and what is said when they are wrong."""

import shutil
import ssl
import subprocess
from base64 import b64encode

import pytest
from loki.client import run
from loki.servers import Answer, free_port, serving

from logview.errors import UsageError
from logview.loki.address import read_address

SECRET = "s3cr" + "et-word"


def complaint(*arguments):
    done = run(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count(b"\n")) == (2, b"", 1), done.stderr
    return done.stderr.decode()


@pytest.mark.parametrize(
    ("spec", "url", "selector"),
    [
        ('loki://logs/{a="b"}', "http://logs:3100", '{a="b"}'),
        (
            'loki+https://logs/under/{a="x/y@z"} |= "?#"',
            "https://logs/under",
            '{a="x/y@z"} |= "?#"',
        ),
        ("loki://[::1]:9/%7Ba=%22b%22%7D", "http://[::1]:9", '{a="b"}'),
        ("loki://me:pw@logs:1", "http://logs:1", ""),
        ('loki:{a="b"}', "https://from.env/prefix", '{a="b"}'),
    ],
)
def test_an_address_is_read(spec, url, selector, monkeypatch):
    monkeypatch.setenv("LOKI_ADDR", "https://me:pw@from.env/prefix/")
    address, found = read_address(spec)
    assert (address.url, found) == (url, selector)


@pytest.mark.parametrize(
    "spec",
    [
        "loki://",
        "loki:",
        "loki://me:{}@logs:port/",
        "loki://me:{}/x@logs/",
        "loki://me:1/{}@logs/",
        "loki://me:{{{}@logs/",
        "loki://logs/app={}",
    ],
)
def test_a_bad_address_is_refused_without_being_quoted(spec):
    with pytest.raises(UsageError) as error:
        read_address(spec.format(SECRET))
    assert SECRET not in str(error.value)


def test_printing_needs_a_selector(loki):
    assert "needs a selector" in complaint(loki.address)


def test_a_refused_connection_is_one_line():
    assert "cannot connect: Connection refused" in complaint(
        f'loki://127.0.0.1:{free_port()}/{{a="b"}}'
    )


@pytest.mark.parametrize("selector", ["{app=}", '{app=~".*"}'])
def test_a_bad_selector_is_one_line_in_lokis_words(loki, selector):
    assert "Loki says 400: parse error" in complaint(f"{loki.address}/{selector}")


def test_a_server_that_is_no_loki_is_named_as_such(loki, front):
    front.fail(Answer(200, b"<html>Welcome</html>"))
    assert "not Loki's" in complaint(loki.source)


def test_a_missing_tenant_names_the_variable(loki, front):
    front.fail(Answer(401, b"no org id\n"))
    assert "401: no org id (set LOKI_ORG_ID)" in complaint(loki.source)


def test_logclis_variables_give_address_tenant_and_token(loki, front, monkeypatch, tmp_path):
    loki.store(["hello"])
    (tmp_path / "token").write_text(f"{SECRET}\n")
    monkeypatch.setenv("LOKI_ADDR", loki.address.replace("loki", "http"))
    monkeypatch.setenv("LOKI_ORG_ID", "team")
    monkeypatch.setenv("LOKI_BEARER_TOKEN_FILE", str(tmp_path / "token"))
    assert run(f"loki:{loki.selector}", "-o", "raw").stdout == b"hello\n"
    headers = front.requests[0].headers
    assert (headers["x-scope-orgid"], headers["authorization"]) == ("team", f"Bearer {SECRET}")


def test_a_password_in_the_address_is_sent_and_never_shown(loki, front):
    loki.store(["hello"])
    done = run(loki.source.replace("//", f"//me:{SECRET}@"), "-o", "json")
    pair = b64encode(f"me:{SECRET}".encode()).decode()
    assert front.requests[0].headers["authorization"] == f"Basic {pair}"
    assert b"hello" in done.stdout
    assert SECRET.encode() not in done.stdout + done.stderr


def test_credentials_that_a_server_quotes_are_masked(loki, front, monkeypatch):
    monkeypatch.setenv("LOKI_USERNAME", "me")
    monkeypatch.setenv("LOKI_PASSWORD", SECRET)
    front.meddle = lambda request, _: Answer(
        401, f"{request.headers['authorization']} is {SECRET}".encode()
    )
    assert complaint(loki.source).endswith("401: Basic *** is ***\n")


def test_a_token_that_no_header_can_hold_is_refused_unquoted(loki, monkeypatch):
    monkeypatch.setenv("LOKI_BEARER_TOKEN", f"{SECRET}\nmore")
    assert SECRET not in complaint(loki.source)


def test_a_redirect_is_not_followed(loki, front, monkeypatch):
    monkeypatch.setenv("LOKI_BEARER_TOKEN", SECRET)
    elsewhere = []
    with serving(elsewhere.append) as port:
        front.fail(Answer(307, headers=(("Location", f"http://127.0.0.1:{port}/in"),)))
        assert f"redirects to http://127.0.0.1:{port}/in" in complaint(loki.source)
    assert not elsewhere


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_certificates_are_verified_and_offered(loki, front, monkeypatch, tmp_path):
    loki.store(["hello"])
    certificate, key = str(tmp_path / "certificate"), str(tmp_path / "key")
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [*make.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True
    )
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=certificate)
    tls.load_cert_chain(certificate, key)
    tls.verify_mode = ssl.CERT_REQUIRED
    monkeypatch.setenv("LOKI_CLIENT_CERT_PATH", certificate)
    monkeypatch.setenv("LOKI_CLIENT_KEY_PATH", key)
    with serving(front, tls) as port:
        source = f"loki+https://127.0.0.1:{port}/{loki.selector}"
        assert "certificate verify failed" in complaint(source)
        monkeypatch.setenv("LOKI_TLS_SKIP_VERIFY", "true")
        assert run(source, "-o", "raw").stdout == b"hello\n"
        monkeypatch.setenv("LOKI_TLS_SKIP_VERIFY", "false")
        monkeypatch.setenv("LOKI_CA_CERT_PATH", certificate)
        assert run(source, "-o", "raw").stdout == b"hello\n"
        monkeypatch.setenv("LOKI_CA_CERT_PATH", str(tmp_path / "missing"))
        assert "LOKI_CA_CERT_PATH cannot be used" in complaint(source)
