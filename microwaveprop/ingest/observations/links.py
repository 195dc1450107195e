"""Commercial links as sensors: the bending that fades a short path carries a long one."""

from datetime import datetime, timedelta

from pydantic import BaseModel

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, SourceError, sentence
from microwaveprop.base.times import MINUTE, floor_time
from microwaveprop.ingest.observations.ingest import Ingested, Request
from microwaveprop.inputs.settings import PREFIX
from microwaveprop.inputs.sources import snmp
from microwaveprop.science.scoring.boost import link_boost
from microwaveprop.store import observations
from microwaveprop.store.database import Transaction

STEP = 5 * MINUTE
_BASELINE = timedelta(days=7)
_LEAST_BASELINE_SAMPLES = 6


class LinkState(BaseModel):
    link: str
    time: datetime
    lat: float
    lon: float
    up: bool
    rx_dbm: float | None
    tx_dbm: float | None
    frequency_ghz: float | None
    baseline_dbm: float | None
    baseline_samples: int
    degradation_db: float | None = None
    raining: bool = False  # by radar or model; a rain fade earns no boost
    boost: int = 0
    band: str | None = None
    los_score: int | None = None


def ingest_links(request: Request) -> Ingested:
    """Poll every link of the links file."""
    path = request.file or request.settings.links_file
    if request.time or path is None:
        raise InputError(f"Links are polled now, from the list in --file or {PREFIX}LINKS_FILE.")
    links, time = snmp.read_links(path), floor_time(clock.now(), STEP)
    answers = snmp.poll(links)
    samples = [
        {"link": link.name, "time": time, "lat": link.lat, "lon": link.lon, **answer._asdict()}
        for link, answer in zip(links, answers, strict=True)
        if isinstance(answer, snmp.Reading)
    ]
    failures = [answer for answer in answers if isinstance(answer, SourceError)]
    if failures and not samples:
        raise failures[0]
    with request.database.writing() as tx:
        new = observations.save_link_samples(tx, samples)
    rejected = list(map(sentence, failures))
    return Ingested(what="Link samples", read=len(samples), new=new, time=time, rejected=rejected)


def link_states(tx: Transaction, time: datetime) -> list[LinkState]:
    """Each link's last sample against its own mean over the seven days before."""
    states = [LinkState(**r) for r in observations.latest_link_samples(tx, time - _BASELINE, time)]
    for state in states:
        settled = state.up and state.baseline_samples >= _LEAST_BASELINE_SAMPLES
        if settled and state.rx_dbm is not None and state.baseline_dbm is not None:
            state.degradation_db = round(state.baseline_dbm - state.rx_dbm, 2)
            state.boost = int(link_boost(state.degradation_db))
    return states
