"""Where the library's warnings and notes arrive."""

import logging
import sys
import warnings


class DataWarning(UserWarning):
    """What to know before spending cluster time on the data."""

    __module__ = "isobh"


def warn(text: str) -> None:
    """Warns at the line of the user's that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, DataWarning, stacklevel=level)


def note(text: str) -> None:
    logging.getLogger("isobh").info("%s", text)
