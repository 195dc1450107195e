import pytest

from microwaveprop.base.errors import TransientError
from microwaveprop.base.times import HOUR
from microwaveprop.ingest.parallel import open_pool
from microwaveprop.inputs.transport import meter
from microwaveprop.inputs.transport.opening import open_transport
from microwaveprop.store import downloads
from microwaveprop.web.metrics import Metrics
from tests.support.dying import download_and_fail
from tests.support.hours import CYCLE
from tests.support.server import Reply


@pytest.fixture(autouse=True)
def _from_nothing():
    meter.take()


@pytest.mark.parametrize("by_s3", [False, True])
def test_a_download_that_is_cut_and_retried_counts_twice(stand_in, by_s3):
    stand_in.serve("/bucket/key", Reply(bytes(1000), cut=True), bytes(1000))
    root = "s3://bucket" if by_s3 else f"{stand_in.url}/bucket"
    open_transport(root, stand_in.url, source="hrrr").read("key")
    assert meter.take() == {"hrrr": 1500}


def test_a_pool_process_counts_what_it_fetched_in_vain(configure, stand_in):
    stand_in.serve("/key", bytes(700))
    with open_pool(configure(processes=1)) as pool:
        for _, future in pool.each(download_and_fail, [stand_in.url] * 2):
            assert isinstance(future.exception(), TransientError)
    assert meter.take() == {"gfs": 1400}


def test_status_has_the_last_day_and_metrics_the_total(cli, settings, database, set_clock):
    for hours, size in ((0, 2_000_000_000), (20, 5_000_000), (25, 7_000_000)):
        set_clock(CYCLE + hours * HOUR)
        with downloads.counting(database):
            meter.add({"rtma": size})
    with database.writing() as tx:
        downloads.prune(tx)
    assert cli("status", "--json").json["downloads"] == [
        {"source": "rtma", "last_24h_bytes": 12_000_000, "total_bytes": 2_012_000_000}
    ]
    assert "rtma 12 MB 2.0 GB" in " ".join(cli("status").out.split())
    sample = Metrics(settings, database).registry.get_sample_value
    assert sample("microwaveprop_downloaded_bytes_total", {"source": "rtma"}) == 2_012_000_000
