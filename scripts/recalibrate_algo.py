#!/usr/bin/env python3
"""Write a dated calibration report into docs/algo-reports/.

Run it with .venv/bin/python. It takes the options of `microwaveprop recalibrate`.
"""

import sys
from pathlib import Path

from microwaveprop.cli.main import main

if __name__ == "__main__":
    main(
        [
            "recalibrate",
            "--report",
            str(Path(__file__).resolve().parents[1] / "docs/algo-reports"),
            *sys.argv[1:],
        ]
    )
