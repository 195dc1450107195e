"""Importing and backtesting, at two sizes, from the command line."""

import random
from datetime import UTC, datetime, timedelta

from microwaveprop.base.geo.locator import to_locator
from microwaveprop.demo.contacts import seed_corpus
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database

from .harness import Bench


def cabrillo(count: int) -> str:
    dice, start, lines = random.Random(1), datetime(2020, 1, 1, tzinfo=UTC), ["START-OF-LOG: 3.0"]
    for n in range(count):
        own, other = (to_locator(dice.uniform(35, 42), dice.uniform(-100, -90)) for _ in "ab")
        time = start + timedelta(minutes=7 * n)
        lines.append(f"QSO: 10G CW {time:%Y-%m-%d %H%M} W{n % 900}A {own} K{n % 700}B {other}")
    return "\n".join(lines)


def run(bench: Bench) -> None:
    import_s, backtest_s = [], []
    for count in (10_000, 100_000):
        (bench.folder / "log").write_text(cabrillo(count))
        environment = bench.environment(f"import-{count}")
        bench.command(environment, "status")  # creates the database
        import_s.append(
            bench.command(environment, "contacts", "import", str(bench.folder / "log"))[0]
        )
    bench.report("Importing 100,000 contacts", import_s[1], "s", most=20)
    bench.report("  against a tenth of them", import_s[1] / import_s[0], "times", most=11)

    for count in (5000, 50_000):
        with Database(Settings(home=bench.folder / f"test-{count}", database_url=None)) as database:
            seed_corpus(database, count)
            environment = bench.environment(f"test-{count}")
            backtest_s.append(bench.command(environment, "backtest", "--sample", str(count))[0])
            database.release()
    bench.report("Backtesting every feature on 5,000 contacts", backtest_s[0], "s", most=10)
    bench.report("  and on ten times as many", backtest_s[1] / backtest_s[0], "times", most=11)
