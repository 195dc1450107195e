#!/usr/bin/env python3
"""Derive weights for each band by the published rule; -o writes them to a file.

Run it with .venv/bin/python. It takes the options of `microwaveprop recalibrate`.
"""

import sys

from microwaveprop.cli.main import main

if __name__ == "__main__":
    main(["recalibrate", "--method", "derived", *sys.argv[1:]])
