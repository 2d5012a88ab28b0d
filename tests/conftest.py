import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings
from places import ROOT

from uninterp.frontend.limits import allow_deepest_nesting

# Before Hypothesis starts, which objects to a recursion limit that changes during a test.
allow_deepest_nesting()

# UNINTERP_EXAMPLES=2000 makes the property tests a long hunt, on new random inputs each time.
_HUNT = os.environ.get("UNINTERP_EXAMPLES")
settings.register_profile(
    "uninterp",
    max_examples=int(_HUNT or 14),
    derandomize=not _HUNT,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("uninterp")


@pytest.fixture
def cli(tmp_path):
    """Runs the command line in a scratch folder."""

    def run(*arguments, stdin=None, env=None):
        command = [sys.executable, "-m", "uninterp", *map(str, arguments)]
        environment = {**os.environ, "PYTHONUTF8": "1", **(env or {})}
        done = subprocess.run(
            command, input=stdin, capture_output=True, encoding="utf-8", cwd=tmp_path, env=environment
        )
        assert "Traceback" not in done.stderr
        assert "internal error" not in done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def write(tmp_path):
    """Writes a file into the scratch folder."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"
