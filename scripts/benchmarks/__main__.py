import argparse
import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

import psutil

from .harness import Bench

NAMES = (
    "cycle",
    "bandwidth",
    "gfs",
    "start",
    "load",
    "nowcast",
    "paths",
    "wave",
    "forecast",
    "reach",
    "openings",
    "contacts",
    "signals",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/benchmark")
    parser.add_argument("names", nargs="*", metavar="|".join(NAMES))
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("MICROWAVEPROP_TEST_DATA", "../shared"),
        help="the folder of real test files, with the mirrors",
    )
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    if not options.data.is_dir():
        parser.error(f"the test data are not at {options.data}")
    print(f"{os.cpu_count()} cores, {platform.platform()}, Python {platform.python_version()}")
    missed = 0
    for name in options.names or NAMES:
        print(f"\n{name}")
        psutil.cpu_times_percent()
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(options.data.resolve(), Path(folder))
            importlib.import_module(f"benchmarks.{name}").run(bench)
            stolen_pct = getattr(psutil.cpu_times_percent(), "steal", 0)
            bench.report("Processor time that the virtual machine's host withheld", stolen_pct, "%")
            missed += bench.missed
    sys.exit(1 if missed else 0)
