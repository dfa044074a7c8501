"""Files and pipes are UTF-8, whatever code page the system would give them."""

import io
import locale
import sys

import pytest

from picogauge.cli import console


@pytest.fixture
def redirected(monkeypatch):
    """As Windows opens them in western Europe."""

    def redirect(typed=b""):
        monkeypatch.setattr(locale, "getpreferredencoding", lambda _: "cp1252")
        for name, content in (("stdin", typed), ("stdout", b""), ("stderr", b"")):
            monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(content), "cp1252"))
        console.use_utf8()

    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    return redirect


def printed(text):
    print(text, end="", flush=True)
    return sys.stdout.buffer.getvalue()


def test_output_keeps_every_letter(redirected):
    redirected()
    assert printed("Łódź") == "Łódź".encode()


def test_the_users_own_encoding_stands(redirected, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    redirected()
    assert printed("Łódź") == b"?\xf3d?"


@pytest.mark.parametrize(("text", "encoding"), [("Łódź", "utf-8"), ("Łódź", "utf-8-sig"), ("Rhône à Sion", "cp1252")])
def test_piped_answers_may_be_in_either(redirected, text, encoding):
    redirected(text.encode(encoding))
    assert sys.stdin.readline() == text
