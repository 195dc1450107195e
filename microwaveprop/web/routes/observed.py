"""Observations, and the forecast's record against them."""

import threading
from typing import Annotated, Any

from cachetools import TTLCache, cached
from fastapi import APIRouter, Path, Query

from microwaveprop.answers.conditions.links import scored_links
from microwaveprop.answers.conditions.observations import SOURCES, look_up
from microwaveprop.base.geo.places import parse_place
from microwaveprop.evidence.signals.verdicts import SignalRecord
from microwaveprop.evidence.soundings.scorecard import Scorecard, read_scorecard
from microwaveprop.ingest.observations.links import LinkState
from microwaveprop.web.dependencies import Service, ServiceParam, TimeParam

router = APIRouter(prefix="/v1", tags=["observations"])
# Cached, because the scorecard reads every stored pair and changes only a few times a day.
_scorecard = cached(TTLCache(4, 60), condition=threading.Condition())(read_scorecard)
_links = cached(TTLCache(4, 30), condition=threading.Condition())(scored_links)


@router.get("/verification")
def verification(service: ServiceParam) -> Scorecard:
    """The model's ducts and gradients against soundings, by lead and month, beside persistence."""
    return _scorecard(service.database, service.made_up)


@router.get("/verification/signals")
def verification_by_signals(service: ServiceParam) -> SignalRecord:
    """The path forecasts as they were issued against what was heard, or what that still needs."""
    return _signal_record(service)


@cached(TTLCache(4, 300), condition=threading.Condition())
def _signal_record(service: Service) -> SignalRecord:
    from microwaveprop.evidence.signals.record import (
        read_record,  # loads pandas, which the map does not need
    )

    service.prepare_signals(service.database)
    return read_record(service.database, service.made_up)


@router.get("/observations/{source}")
def observations(
    service: ServiceParam,
    source: Annotated[str, Path(examples=list(SOURCES))],
    time: TimeParam,
    place: Annotated[str, Query(examples=["EM12"])] = "",
) -> list[dict[str, Any]]:
    """What is stored from one source at a place; the solar indices need no place."""
    return look_up(service.database, source, parse_place(place) if place else None, time)


@router.get("/links")
def links(service: ServiceParam) -> list[LinkState]:
    """Each commercial link's level, baseline, fade, boost and line-of-sight score."""
    return _links(service.database)
