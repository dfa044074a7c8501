"""The app as a user has it: its command in a process of its own, and Chromium. For tests, benchmarks and pictures."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

LAPTOP, TABLET = {"width": 1280, "height": 800}, {"width": 800, "height": 1100}
PATIENCE_MS = int(os.environ.get("PICOGAUGE_PATIENCE_MS", 60_000))
# The browser itself calls no one: it has no background traffic and no proxy, and it resolves no name.
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@contextmanager
def running(home, *arguments):
    """Yields the address that `picogauge app` prints, and ends it as Ctrl-C does."""
    environment = {name: value for name, value in os.environ.items() if name != "PICOGAUGE_PORT"}
    command = [sys.executable, "-m", "picogauge", "app", "--no-browser", *arguments]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=environment | {"PICOGAUGE_HOME": str(home)}
    ) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
            try:
                server.wait(60)
            finally:
                server.kill()


@contextmanager
def browser():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=FLAGS)


def tab(chrome, size=LAPTOP, **options):
    context = chrome.new_context(viewport=size, **options)
    context.set_default_timeout(PATIENCE_MS)
    return context.new_page()


def click(page, name, role="button"):
    """In the dialog, if one is open."""
    within = page.locator("dialog[open], body:not(:has(dialog[open]))")
    within.get_by_role(role, name=name, exact=True).click()


def drop(page, files):
    """Drop files, given as {name: text}, on a page that takes them."""
    page.get_by_role("button", name="Add files").wait_for()
    carried = page.evaluate_handle(
        """(files) => {
            const carried = new DataTransfer();
            for (const [name, text] of Object.entries(files)) carried.items.add(new File([text], name));
            return carried;
        }""",
        files,
    )
    page.dispatch_event("main", "drop", {"dataTransfer": carried})


def press(page, keys):
    """Type on the virtual handheld, and wait until it has taken the keys and ended any count. Returns its step."""
    page.keyboard.type(keys)
    page.locator(".handheld[aria-busy=false]").wait_for()
    return page.locator("main h2", has_not_text="Counting").inner_text()


def wade(page, stop_at=lambda step: False):
    """Go on with a guided gauging as docs/first-gauging.md says: sound every 3 m, and take each offer."""
    step = press(page, "")
    for _ in range(200):
        if stop_at(step) or step == "Follow the handheld's screen":
            return
        deep = re.search(r"is ([\d.]+) m deep", page.locator("main .note").inner_text())
        if "edge" in step:
            keys = "2#" if "Near" in step else "26#"
        elif "Stage" in step:
            keys = "C"
        elif step.startswith("Sounding 1."):
            keys = "5#"
        else:
            keys = f"{deep[1]}#" if deep and "Depth" in step else "#"
        step = press(page, keys)
    raise AssertionError(f"the gauging does not end; it is at {step!r}")
