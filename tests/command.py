"""Running the `mmsim` command as a user does."""

import subprocess
import sys
import time

_TEXT = {"text": True, "encoding": "utf-8", "errors": "replace"}


def mmsim_command(*arguments, **options):
    line = [sys.executable, "-m", "mmsim", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, timeout=300, check=False, **_TEXT, **options)


def start(*arguments, program):
    """`program` is Python code that ends by calling the command's `main`."""
    line = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **_TEXT)


def wait_for(condition):
    """The deadline only keeps a broken run from hanging the suite."""
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
