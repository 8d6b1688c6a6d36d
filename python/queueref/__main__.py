"""The `qref` command."""

import signal
import sys

from . import _native


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["qref", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
