"""The `gpsg` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command on the process's arguments, and gives its exit code."""
    # Python's own handler would only run once the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["gpsg", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
