"""Where in a user's code something happened."""

import sys
from collections.abc import Iterable
from types import FrameType, TracebackType

# The key that marks the globals of a function's twin.
MARK = "__queueref_twin__"


def innermost(frames: Iterable[tuple[FrameType, int]]) -> tuple[str, int] | None:
    """The first line that is in the user's code, or else in any but this package."""
    foreign = None
    for frame, line in frames:
        if MARK in frame.f_globals:
            return frame.f_code.co_filename, line
        if foreign is None and frame.f_globals.get("__package__") != __package__:
            foreign = frame.f_code.co_filename, line
    return foreign


def current() -> tuple[str, int] | None:
    def frames(frame: FrameType | None) -> Iterable[tuple[FrameType, int]]:
        while frame is not None:
            yield frame, frame.f_lineno
            frame = frame.f_back

    return innermost(frames(sys._getframe()))


def of_error(error: BaseException) -> tuple[str, int] | None:
    frames = []
    step: TracebackType | None = error.__traceback__
    while step is not None:
        frames.append((step.tb_frame, step.tb_lineno))
        step = step.tb_next
    return innermost(reversed(frames))
