"""`make quick` runs the tests that need no server or browser."""

import os

import pytest

IS_QUICK = os.environ.get("QUICK_TESTS") == "true"


def skip_if_quick() -> None:
    """Called by whatever starts a server, another process or a browser."""
    if IS_QUICK:
        pytest.skip("needs a server or a browser")
