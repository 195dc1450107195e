"""Prometheus metrics."""

import time
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from microwaveprop.base.errors import StoreError
from microwaveprop.inputs.settings import Settings
from microwaveprop.service.status import read_status
from microwaveprop.store.database import Database


class Metrics(Collector):
    """The workers' figures come from the database, since they run in another process."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings, self.database = settings, database
        self.registry = CollectorRegistry()
        self.registry.register(self)
        ProcessCollector(registry=self.registry)
        self.requests = Histogram(
            "microwaveprop_request_seconds",
            "Time to answer a request",
            ("route", "status"),
            registry=self.registry,
        )

    def collect(self) -> Iterator[Metric]:
        try:
            status = read_status(self.settings, self.database)
        except StoreError:
            status = None
        yield _gauge("database_up", "Whether the database answers", status is not None)
        if status is None:
            return
        yield _gauge("forecast_fresh", "Whether the present is covered", status.state == "ok")
        yield _gauge("workers_running", "Whether a worker ran lately", status.workers_running)
        yield _gauge("stored_hours", "Model hours in the database", len(status.hours))
        if status.present:
            cycle = status.present.cycle.timestamp()
            yield _gauge("cycle_timestamp_seconds", "The model run for the present", cycle)
        success = _gauge("source_last_success_timestamp_seconds", "When it last brought data")
        error = _gauge("source_last_error_timestamp_seconds", "When it last failed")
        failing = _gauge("source_failing", "Whether its last run failed")
        for source in (source for source in status.sources if source.state != "off"):
            for gauge, moment in ((success, source.last_success), (error, source.last_error_time)):
                gauge.add_metric([source.source], moment.timestamp() if moment else 0)
            failing.add_metric([source.source], source.state in ("failed", "unreachable"))
        downloaded = CounterMetricFamily(
            "microwaveprop_downloaded_bytes",
            "Bytes downloaded, retries included",
            labels=["source"],
        )
        for each in status.downloads:
            downloaded.add_metric([each.source], each.total_bytes)
        yield from (success, error, failing, downloaded)


def _gauge(name: str, meaning: str, value: float | None = None) -> GaugeMetricFamily:
    labels = ["source"] if value is None else None
    return GaugeMetricFamily(f"microwaveprop_{name}", meaning, value, labels)


class Timing:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self.app, self.metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = time.perf_counter()

        async def observe(message: Message) -> None:
            if message["type"] == "http.response.start":
                # Label by the route's template, or every tile would be a series of its own.
                route = getattr(scope.get("route"), "path", "other")
                timer = self.metrics.requests.labels(route, message["status"])
                timer.observe(time.perf_counter() - started)
            await send(message)

        await self.app(scope, receive, observe)
