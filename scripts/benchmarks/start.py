"""Commands from cold: a new process, which starts and stops the embedded database."""

import subprocess
from functools import partial

from .harness import COMMAND, Bench, median_seconds


def run(bench: Bench) -> None:
    environment = bench.environment()
    bench.command(environment, "run", "--demo")
    for arguments, most_s in ((["--help"], 0.3), (["conditions", "EM12ov", "--demo"], 1.5)):
        command = [*COMMAND, *arguments]
        call = partial(subprocess.run, command, env=environment, check=True, capture_output=True)
        bench.report(f"`{arguments[0]}`", median_seconds(call, 9), "s", most=most_s)
