"""Imports point one way: firmware → core ← host."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PURE = {"array", "binascii", "json", "math", "struct", "picogauge_core"}
PICO = {"errno", "gc", "machine", "micropython", "os", "rp2", "select", "sys", "time", "picogauge_firmware"}


def imports(folder):
    """The packages that the code imports when it runs."""
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        tree.body = [node for node in tree.body if getattr(getattr(node, "test", None), "id", "") != "TYPE_CHECKING"]
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                found |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found.add(node.module.split(".")[0])
    return found


@pytest.mark.parametrize(("folder", "allowed"), [("shared", PURE), ("firmware", PURE | PICO)])
def test_the_core_and_the_firmware_import_only_what_they_may(folder, allowed):
    assert imports(folder) <= allowed


def test_the_host_imports_no_firmware_and_nothing_that_only_unix_has():
    assert not imports("host") & {"picogauge_firmware", "pty", "termios", "tty", "fcntl", "resource"}
