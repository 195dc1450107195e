import time
from itertools import count
from types import SimpleNamespace

import pytest

from microwaveprop.base import errors
from microwaveprop.base.times import HOUR, parse_time
from microwaveprop.inputs.transport.base import Span, within
from microwaveprop.inputs.transport.opening import open_transport
from tests.support.server import Reply, free_port

PARTIAL = Reply(b"cde", 206, {"Content-Range": "bytes 2-4/10"})


@pytest.fixture(params=["http", "s3"])
def transport(request, stand_in):
    if request.param == "s3":
        return open_transport("s3://bucket", stand_in.url)
    return open_transport(f"{stand_in.url}/bucket/")


def test_busy_and_cut_replies_are_asked_again(stand_in, transport):
    cut = Reply(PARTIAL.body, 206, PARTIAL.headers, cut=True)
    stand_in.serve("/bucket/key", Reply(status=503), cut, Reply(status=408), PARTIAL)
    assert transport.read("key", Span(2, 5)) == b"cde"
    headers = stand_in.requests[-1].headers
    assert headers["Range"] == "bytes=2-4"
    assert "microwaveprop/" in headers["User-Agent"]
    assert "Authorization" not in headers


@pytest.mark.parametrize(
    ("reply", "error", "words", "requests"),
    [
        (Reply(status=404), errors.NotPublishedError, "has no key", 1),
        (Reply(status=403), errors.SourceError, "refused key", 1),
        (Reply(status=429), errors.TurnedAwayError, "HTTP 429", 1),
        (Reply(status=500), errors.TransientError, "HTTP 500", 4),
        (Reply(b"abcdefghij"), errors.UnusableSourceError, "ignores byte ranges", 1),
        (Reply(b"abc", 206, {"Content-Range": "bytes 0-2/10"}), errors.BadReplyError, "other", 1),
    ],
)
def test_faults_are_named(stand_in, transport, reply, error, words, requests):
    stand_in.serve("/bucket/key", reply)
    with pytest.raises(error, match=words):
        transport.read("key", Span(2, 5))
    assert len(stand_in.requests) == requests


def test_a_web_page_is_not_asked_for_again(stand_in, transport):
    stand_in.serve("/bucket/key", b"\n<HTML><body>Blocked")
    with pytest.raises(errors.TurnedAwayError, match="a web page in place of key"):
        transport.read("key")
    assert len(stand_in.requests) == 1


@pytest.mark.parametrize("page", [Reply(b"<html>"), Reply(status=403), Reply(status=404)])
def test_the_target_of_a_redirect_is_named(stand_in, page):
    stand_in.serve("/key", Reply(status=302, headers={"Location": "/sorry?token=secret"}))
    stand_in.serve("/sorry", page)
    with pytest.raises(errors.SourceError, match=f"{stand_in.url}/sorry[ .]"):
        open_transport(stand_in.url).read("key")


@pytest.mark.parametrize(
    ("header", "hours"), [("7200", 2), ("Mon, 01 Jul 2024 03:00:00 GMT", 3), ("9" * 30, 24)]
)
def test_retry_after_is_obeyed(stand_in, set_clock, header, hours):
    transport, start = open_transport(f"{stand_in.url}/wait"), parse_time("2024-07-01")
    stand_in.serve("*", Reply(status=503, headers={"Retry-After": header}), b"data")
    for time_h in (0, hours - 0.01):
        set_clock(start + time_h * HOUR)
        with pytest.raises(errors.TurnedAwayError, match="left alone until"):
            transport.read("key")
    set_clock(start + hours * HOUR)
    assert transport.read("key") == b"data"


def test_size_limit(stand_in, transport):
    stand_in.serve("/bucket/key", bytes(2000))
    with pytest.raises(errors.BadReplyError, match="exceeds"):
        transport.read("key", limit_bytes=1000)


def test_no_server_and_no_password_in_the_message():
    with pytest.raises(errors.UnreachableError) as caught:
        open_transport(f"http://me:secret@127.0.0.1:{free_port()}").read("key")
    assert "secret" not in str(caught.value)


def test_a_request_that_hangs_is_given_up():
    with pytest.raises(errors.UnreachableError, match="no answer"):
        within(0.01, "the server", lambda: time.sleep(1))


def test_a_reply_that_trickles_is_given_up(stand_in, transport, monkeypatch):
    stand_in.serve("/bucket/key", b"abc")
    minutes = SimpleNamespace(monotonic=count(0, 120).__next__)
    monkeypatch.setattr("microwaveprop.inputs.transport.base.time", minutes)
    with pytest.raises(errors.UnreachableError, match="too slowly"):
        transport.read("key")


def test_folder(tmp_path):
    (tmp_path / "key").write_bytes(b"abcdefghij")
    folder = open_transport(str(tmp_path))
    assert (folder.read("key", Span(2, 5)), folder.read("key", Span(8, None))) == (b"cde", b"ij")
    assert not folder.exists("other")
    with pytest.raises(errors.BadReplyError, match="shorter"):
        folder.read("key", Span(8, 20))
