"""Every outside service on one stand-in, with data for any time, and faults to switch on."""

import gzip
import json
import random
import re
import threading
from datetime import UTC, datetime
from functools import lru_cache
from urllib.parse import parse_qs, urlsplit

from microwaveprop.demo.cycles import GRID, hour_fields
from microwaveprop.demo.grib import write_grib
from microwaveprop.demo.observations import metar_cache
from microwaveprop.inputs.settings import SERVICE_URLS
from microwaveprop.inputs.sources import narr
from tests.support.narr import TEMPERATURE, narr_file
from tests.support.relief import terrarium
from tests.support.server import Reply

FIXED = {
    "/W1AW/json": {"status": "VALID", "location": {"latitude": "41.71", "longitude": "-72.73"}},
    "Candidates": {"candidates": [{"score": 99, "address": "D", "location": {"x": -96.8, "y": 32.8}}]},
    "/api": {"features": [{"geometry": {"coordinates": [-96.8, 32.8]}}]},
    "/search": [{"display_name": "Dallas", "lat": "32.8", "lon": "-96.8"}],
    "/v1/elevation": {"elevation": [131]},
    "/v1/srtm90m": {"results": [{"elevation": 131}]},
    "RAOB.json": {"data": [{"id": "KOUN", "name": "Norman", "lat": 35.2, "lon": -97.4}]},
}  # fmt: skip


class World:
    def __init__(self, stand_in, data, mirror, folder, now):
        self.data, self.folder, self.now = data, folder, now
        self.mirrors = {"hrrr": mirror(), "gfs": mirror(model="gfs")}
        self.settings = dict.fromkeys(SERVICE_URLS, stand_in.url) | {"iemre_places": "EM12"}
        self.flaky, self.hanging, self.released = 0, None, threading.Event()
        self.hung = threading.Event()
        self.dice, self.requests = random.Random(0), stand_in.requests
        self.analysis = lru_cache(4)(self.analysis)
        stand_in.serve("*", self.answer)

    def answer(self, request):
        del self.requests[:-50]
        if self.hanging and re.search(self.hanging, request.path):
            self.hung.set()
            self.released.wait()
        if self.dice.random() < self.flaky:
            faults = (Reply(status=404), Reply(status=503), Reply(b"half of it", cut=True))
            return self.dice.choice(faults[: 2 if "Range" in request.headers else 3])
        if mirror_url := self.mirrors.get(request.path[1:].partition(".")[0]):
            return Reply(status=302, headers={"Location": mirror_url + request.path})
        url = urlsplit(request.path)
        body = self.content(url.path, {name: v[0] for name, v in parse_qs(url.query).items()})
        if body is None:
            return Reply(status=404)
        if span := re.fullmatch(r"bytes=(\d+)-(\d*)", request.headers.get("Range", "")):
            first, last = int(span[1]), int(span[2] or len(body) - 1)
            sent = {"Content-Range": f"bytes {first}-{last}/{len(body)}"}
            return Reply(body[first : last + 1], 206, sent)
        return Reply(body)

    def content(self, path, query):
        def real(pattern):
            return next(self.data.glob(pattern)).read_bytes()

        if when := re.match(r"/rtma2p5_ru\.(\d+)/rtma2p5_ru\.t(\d+)", path):
            return self.analysis(f"{when[1]}T{when[2]}")[path.endswith(".idx")]
        if path.startswith("/terrarium/"):
            return terrarium(150)
        if path.endswith("raob.py"):
            day, hour = re.sub(r"(....)(..)(..).*", r"\1-\2-\3", query["ts"]), query["ts"][8:10]
            return real("soundings/*KOUN_1999*.json").replace(
                b"1999-05-04T00", f"{day}T{hour}".encode()
            )
        endings = {
            ".png": lambda: real("radar/*.png"),
            "metars.cache.csv.gz": lambda: gzip.compress(metar_cache(self.now(), 40).encode()),
            "nowcast.txt": lambda: real("solar/*nowcast*") + f"\n{self.now():%Y %m %d}{' 1' * 25}\n".encode(),
            "hourly.py": lambda: {"data": [{"valid_utc": f"{query['date']}T05:00Z", "air_temp_f": 50}]},
            ".hgt.gz": lambda: gzip.compress(b""),
            "asos.py": lambda: f"station,valid,tmpf\nDFW,{self.now():%Y-%m-%d %H:%M},70\n".encode(),
            ".grb": lambda: narr_file(narr.FIRST, TEMPERATURE)[0],
            ".inv": lambda: narr_file(narr.FIRST, TEMPERATURE)[1],
        } | {ending: lambda reply=reply: reply for ending, reply in FIXED.items()}  # fmt: skip
        found = next((make() for ending, make in endings.items() if path.endswith(ending)), None)
        return json.dumps(found).encode() if isinstance(found, dict | list) else found

    def analysis(self, stamp):
        time, path = datetime.fromisoformat(stamp).replace(tzinfo=UTC), self.folder / stamp
        write_grib(path, GRID, hour_fields(GRID, time, 0, None), time, 0)
        return path.read_bytes(), path.with_name(f"{stamp}.idx").read_bytes()
