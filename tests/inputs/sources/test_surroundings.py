"""The user's proxies, certificates and AWS settings."""

import ssl

import pytest
import urllib3
from botocore.response import StreamingBody

from microwaveprop.base.errors import InputError, SourceError
from microwaveprop.inputs.sources import lookups
from microwaveprop.inputs.transport.bucket import Bucket
from microwaveprop.inputs.transport.http import Http
from tests.support.server import StandIn, free_port, self_signed

KINDS = pytest.mark.parametrize(
    "opened",
    [lambda url: Http(f"{url}/bucket", "a"), lambda url: Bucket("s3://bucket", "a", url)],
    ids=["http", "s3"],
)


@pytest.mark.parametrize("config", ["[default]\nendpoint_url = http://127.0.0.1:9\n", "[broken"])
def test_the_users_aws_settings_are_not_ours(monkeypatch, tmp_path, config):
    (tmp_path / "config").write_text(config)
    variables = {
        "CONFIG_FILE": tmp_path / "config",
        "SHARED_CREDENTIALS_FILE": tmp_path / "config",
        "ENDPOINT_URL": "http://127.0.0.1:9",
        "ENDPOINT_URL_S3": "http://127.0.0.1:9",
        "USE_FIPS_ENDPOINT": "true",
        "MAX_ATTEMPTS": "many",
        "RETRY_MODE": "odd",
        "PROFILE": "gone",
    }
    for name, value in variables.items():
        monkeypatch.setenv(f"AWS_{name}", str(value))
    endpoint = Bucket("s3://bucket", "a", None).client.meta.endpoint_url
    assert endpoint in ("https://s3.amazonaws.com", "https://s3.us-east-1.amazonaws.com")


@KINDS
def test_proxies(opened, monkeypatch, stand_in):
    stand_in.serve("*", b"data")
    monkeypatch.setenv("ALL_PROXY", "socks5://me:secret@127.0.0.1:9")
    with pytest.raises(SourceError, match="ALL_PROXY is a SOCKS proxy") as caught:
        opened(stand_in.url).read("key")
    assert "secret" not in str(caught.value)

    monkeypatch.setenv("NO_PROXY", "fd00::/8,[::1], fe80::/10,127.0.0.0/8")
    assert opened(stand_in.url).read("key") == b"data"

    monkeypatch.setenv("NO_PROXY", "fd00::/8")
    monkeypatch.setenv("HTTP_PROXY", stand_in.url)
    behind = f"http://127.0.0.1:{free_port()}"
    assert opened(behind).read("key") == b"data"
    assert stand_in.requests[-1].path == f"{behind}/bucket/key"


@KINDS
def test_an_untrusted_certificate_is_named_and_the_remedy_works(opened, monkeypatch, tmp_path):
    key, certificate = self_signed(tmp_path)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    monkeypatch.delenv("AWS_CA_BUNDLE", raising=False)
    with StandIn() as server:
        server.get_request = lambda: (tls.wrap_socket(server.socket.accept()[0], True), ("", 0))
        server.serve("*", b"data")
        url = server.url.replace("http", "https")
        with pytest.raises(SourceError, match=r"certificate .* is not trusted .*SSL_CERT_FILE"):
            opened(url).read("key")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert opened(url).read("key") == b"data"
        server.shutdown()


def test_a_tls_error_inside_a_body_is_tried_again(monkeypatch, stand_in):
    def fail_once(*_):
        monkeypatch.setattr(StreamingBody, "read", read)
        raise urllib3.exceptions.SSLError("decryption failed or bad record mac")

    read = StreamingBody.read
    monkeypatch.setattr(StreamingBody, "read", fail_once)
    stand_in.serve("*", b"data")
    assert Bucket("s3://bucket", "a", stand_in.url).read("key") == b"data"
    assert len(stand_in.requests) == 2


def test_repeaterbook_gets_the_registered_user_agent(configure, stand_in):
    stand_in.serve("*", b'{"results": []}')
    configure(repeaterbook_url=stand_in.url, repeaterbook_token="token")
    lookups.repeaters(configure(repeaterbook_user_agent="Club/1.0 (a@example.org)"), "W1AW")
    assert stand_in.requests[0].headers.get_all("User-Agent") == ["Club/1.0 (a@example.org)"]
    with pytest.raises(InputError, match="USER_AGENT is wrong"):
        configure(repeaterbook_user_agent="Café")
