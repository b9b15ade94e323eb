"""The `isobh` command, which `python -m isobh` runs too."""

import signal
import sys

from isobh import _native


def main() -> int:
    # Python's handler only sets a flag, which the command would never see.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["isobh", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
