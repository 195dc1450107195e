"""A whole cycle from a full-size mirror, against the usual way with cfgrib."""

import os
import re
import warnings
from collections.abc import Callable
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import cfgrib
import httpx
import sqlalchemy as sa

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.inputs.grib.fields import TEMPERATURE
from microwaveprop.inputs.grib.message import Message, open_message
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.store.database import Database

from .harness import Bench, median_seconds

CYCLE, HOURS, LEAD_H = datetime(2024, 7, 1, tzinfo=UTC), 19, 6
RUN = ("run", "--cycle", f"{CYCLE:%Y-%m-%dT%H}", "--hours")
_USUAL_FIELDS = re.compile(
    r":(TMP|SPFH|HGT|PRES):\d+ hybrid level:|:(PRES|HGT|HPBL):surface:|:(TMP|DPT):2 m above"
    rf"|:[UV]GRD:10 m above|:MSLMA:|:PWAT:|:TCDC:entire atmosphere:|:APCP:surface:{LEAD_H - 1}-"
)


def run(bench: Bench) -> None:
    with bench.mirror() as url:
        file = ModelFiles(HRRR, url).file(CYCLE, LEAD_H, "native")
        points = file.read(lambda _: [TEMPERATURE], grid_places(CONUS)).sampling.points
        usual_s = median_seconds(lambda: usual_way(url, bench.folder / "usual.grib2", points), 3)
        bench.report("The usual way, an hour", usual_s, "s")
        ecc_s, own_s = bare_decoding(url, points)
        bench.report("Bare decoding of our messages by ecCodes, on one core", ecc_s, "s")
        bench.report("  by our own unpacker", own_s, "s")

        stats = url.rsplit("/", 1)[0] + "/stats"
        by_s3 = {"hrrr_url": "s3://noaa-hrrr-bdp-pds", "s3_endpoint_url": url.rsplit("/", 1)[0]}
        for name, source in (("HTTP", {"hrrr_url": url}), ("S3", by_s3)):
            environment = bench.environment(name, **source)
            bench.command(environment, *RUN, "0")  # creates the database
            httpx.get(f"{stats}?reset")
            seconds, _ = bench.command(environment, *RUN, f"0-{HOURS - 1}")
            bench.report(f"`run` of f00 to f18 by {name}, an hour", seconds / HOURS, "s")
            bench.report(
                "  times faster than the usual way", usual_s * HOURS / seconds, "", least=12
            )
        bench.report(
            "  times our bare decoding on all cores",
            seconds / HOURS / own_s * (os.cpu_count() or 1),
            "",
        )
        bench.report(
            "Fetched, an hour", httpx.get(stats).json()["bytes"] / HOURS / 1e6, "MB", 181.7
        )
        _, peak_mb = bench.command(environment, *RUN, f"0-{HOURS - 1}", exact_memory=True)
        bench.report("Peak memory of all processes", peak_mb, "MB", most=1200)
        bench.report("Stored, an hour", stored_mb(bench.folder / "S3") / HOURS, "MB", most=22.6)
    with bench.mirror("--latency-ms", "40") as url:
        seconds, _ = bench.command(bench.environment("HTTP", hrrr_url=url), *RUN, f"0-{HOURS - 1}")
        bench.report("With 40 ms on every request, an hour", seconds / HOURS, "s")


def bare_decoding(url: str, points: Array) -> tuple[float, float]:
    """Seconds for one hour's messages, which are in memory, with no page faults."""
    hrrr = ModelFiles(HRRR, url)
    file = hrrr.file(CYCLE, LEAD_H, "native")
    fields = hrrr.read_hour(CYCLE, LEAD_H, "native", grid_places(CONUS)).values
    messages = [file.transport.read(file.key, file.index[field]) for field in fields]
    keep_freed_memory()

    def decode(how: Callable[[Message], object]) -> None:
        for data in messages:
            with open_message(data, file.key) as message:
                how(message)

    return (
        median_seconds(lambda: decode(lambda message: message.array("values")), 1),
        median_seconds(lambda: decode(lambda message: message.values_at(points)), 3),
    )


def usual_way(url: str, path: Path, points: Array) -> None:
    """Fetch 211 messages to a file, open it with cfgrib, and pick the cells."""
    address = f"{url}/{HRRR.file_key(CYCLE, LEAD_H, 'native')}"
    with httpx.Client() as client, path.open("wb") as file:
        lines = client.get(f"{address}.idx").text.splitlines()
        wanted = [pair for pair in pairwise(lines) if _USUAL_FIELDS.search(pair[0])]
        assert len(wanted) == 211
        for line, following in wanted:
            span = f"bytes={line.split(':')[1]}-{int(following.split(':')[1]) - 1}"
            file.write(client.get(address, headers={"Range": span}).content)
    warnings.simplefilter("ignore", FutureWarning)  # from xarray, about cfgrib
    for dataset in cfgrib.open_datasets(str(path), cache=False):
        for variable in dataset.data_vars.values():
            variable.values.reshape(*variable.shape[:-2], -1)[..., points]
    for index in path.parent.glob("*.idx"):
        index.unlink()


def stored_mb(home: Path) -> float:
    with Database(Settings(home=home, database_url=None)) as database, database.connection() as tx:
        tx.execution_options(isolation_level="AUTOCOMMIT").execute(sa.text("VACUUM FULL"))
        query = (
            "SELECT pg_total_relation_size('grid_layers') + pg_total_relation_size('grid_hours')"
        )
        return float(tx.scalar(sa.text(query))) / 1e6
