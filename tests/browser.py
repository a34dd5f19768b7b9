"""Headless Chromium for the tests, driven by Playwright. It is the system's browser: nothing is downloaded."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

import pytest
from playwright.sync_api import Browser, sync_playwright

from tests.support.quick import skip_if_quick

PATIENCE = 240_000  # Milliseconds. It only ends a test that would hang: a loaded machine may compile the kernels first.

_COMMANDS = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)


@contextmanager
def chromium() -> Iterator[Browser]:
    """The browser on PATH. Without one the test is skipped, except in CI, where it fails.

    Playwright allows one of these at a time in a thread, so hold it in a fixture of module scope at most.
    """
    skip_if_quick()
    path = next(filter(None, map(shutil.which, _COMMANDS)), None)
    if path is None:
        if os.environ.get("CI", "").lower() == "true":
            pytest.fail("CI must install chromium")
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS, timeout=PATIENCE)
        try:
            yield browser
        finally:
            browser.close()
