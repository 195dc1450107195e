"""The application, assembled."""

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware

from microwaveprop import __version__
from microwaveprop.runtime import Runtime
from microwaveprop.store.database import Database
from microwaveprop.store.layer_cache import LayerCache
from microwaveprop.web import errors, page
from microwaveprop.web.dependencies import Service
from microwaveprop.web.limits import Limits
from microwaveprop.web.metrics import Metrics, Timing
from microwaveprop.web.middleware import Headers
from microwaveprop.web.routes import (
    catalog,
    forecast,
    grids,
    heard,
    observed,
    openings,
    operations,
    paths,
    reach,
    tiles,
    uploads,
)
from microwaveprop.web.tile_source import TileSource


def create_app(runtime: Runtime, database: Database) -> FastAPI:
    settings = runtime.settings
    app = FastAPI(
        title="microwaveprop",
        summary="Tropospheric propagation forecasts for the amateur microwave bands.",
        version=__version__,
        docs_url=None,  # both viewers load their scripts from other hosts
        redoc_url=None,
        responses=errors.DOCUMENTED,
    )
    database.cache = LayerCache()
    app.state.service = Service(
        settings,
        database,
        TileSource(database),
        runtime.open_terrain(),
        runtime.made_up,
        runtime.prepare_signals,
    )
    app.state.metrics = Metrics(settings, database)
    errors.install(app)
    # The busiest first, since routes are tried in turn.
    for subject in (tiles, forecast, operations, paths, reach, observed, grids, openings, catalog):
        app.include_router(subject.router)
    for subject in (heard, uploads):
        app.include_router(subject.router)
    page.install(app)

    # The last one added sees a request first.
    app.add_middleware(Limits, most_per_minute=settings.requests_per_minute)
    app.add_middleware(Headers, made_up=runtime.made_up)
    app.add_middleware(GZipMiddleware, minimum_size=1000, compresslevel=3)
    app.add_middleware(
        CORSMiddleware, allow_origins=["*"], allow_headers=["*"], expose_headers=["*"]
    )
    app.add_middleware(Timing, metrics=app.state.metrics)
    return app
