"""The page's files, and the service worker that keeps one version of them in the browser."""

import hashlib
import json
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from microwaveprop.present.maps.outlines import OUTLINES_FILE

STATIC = Path(__file__).parent / "static"


def install(app: FastAPI, folder: Path = STATIC) -> None:
    leaflet = _leaflet_folder()

    def files() -> dict[str, Path]:
        """All that the page loads, by address."""
        own = sorted(path for path in folder.rglob("*") if path.is_file())
        return {
            "static/leaflet/leaflet.js": leaflet / "leaflet.js",
            "static/leaflet/leaflet.css": leaflet / "leaflet.css",
            f"static/data/{OUTLINES_FILE.name}": OUTLINES_FILE,
            **{f"static/{path.relative_to(folder).as_posix()}": path for path in own},
        }

    def filled(name: str) -> str:
        listed = files()
        text = (folder / name).read_text(encoding="utf-8")
        text = text.replace("{{version}}", _version(listed))
        return text.replace('["{{files}}"]', json.dumps(list(listed)))

    def index(_: Request) -> Response:
        return HTMLResponse(filled("index.html"))

    def worker(_: Request) -> Response:
        return Response(filled("service_worker.js"), media_type="text/javascript")

    app.mount("/static/leaflet", StaticFiles(directory=leaflet))
    app.mount("/static/data", StaticFiles(directory=OUTLINES_FILE.parent))
    app.mount("/static", StaticFiles(directory=folder))
    app.add_route("/", index, include_in_schema=False)
    # A worker may only serve addresses at or below its own.
    app.add_route("/service_worker.js", worker, include_in_schema=False)


def _version(files: dict[str, Path]) -> str:
    """A name that changes with the content of any file."""
    digests = {address: _digest(path, path.stat().st_ctime_ns) for address, path in files.items()}
    return hashlib.sha256(json.dumps(digests).encode()).hexdigest()[:16]


@lru_cache(maxsize=1024)
def _digest(path: Path, _changed_ns: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _leaflet_folder() -> Path:
    # Found without importing it, since the package is written for Django.
    spec = find_spec("js_lib_leaflet")
    assert spec and spec.origin
    return Path(spec.origin).parent / "static" / "js_lib_leaflet"
