"""How far a long command has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from microwaveprop.cli.display.output import say


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Show progress: a bar on a terminal, or an occasional line when the output is a log."""
    if not sys.stderr.isatty():

        def log(done: int, total: int) -> None:
            if done and (done == total or done % max(total // 20, 1) == 0):
                say(f"{description}: {done} of {total}")

        yield log
        return
    from microwaveprop.cli.display.progress_bar import progress_bar

    with progress_bar(description) as advance:
        yield advance
