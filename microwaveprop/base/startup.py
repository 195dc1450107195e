"""Settings of the interpreter that make our processes start and stop sooner."""

import atexit
import gc
import os


def tune_process() -> None:
    """Call before the large imports."""
    # Our arrays are too small for BLAS threads to pay for their start in every process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Garbage collection would otherwise take a fifth of the start-up time, and most of the time to
    # exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
