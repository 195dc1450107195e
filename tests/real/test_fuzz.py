"""Each parser on damaged copies of good files: it reads them, or names the cause.

FUZZ_SECONDS runs each for that long with new seeds, in place of a few fixed rounds.
"""

import os
import random
import re
import time
from contextlib import suppress
from itertools import count, takewhile

import numpy as np
import pytest

from microwaveprop.answers.paths.parsing import parse_k
from microwaveprop.answers.paths.radio import parse_radio
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.terrain.ground import read_ground
from microwaveprop.base.errors import MicrowavepropError
from microwaveprop.base.geo.places import parse_place
from microwaveprop.base.times import parse_leads, parse_time
from microwaveprop.inputs.grib.index import parse_index
from microwaveprop.inputs.grib.message import open_message
from microwaveprop.inputs.grib.unpack import unpack_at
from microwaveprop.inputs.readers import logs, soundings, stations, surface
from microwaveprop.inputs.readers.text import decode, read_bytes, read_text
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import snmp, solar, terrain_tiles
from microwaveprop.science.scoring.bands import parse_band
from microwaveprop.science.soundings.analysis import usable_air

ODD = rb"""nan inf -1 0 1e999 99999999999999999999 null [] {} "" " , ; < > - . : 9999-12-31T23:59-12:00 0001-01-01"""
ODD = [*ODD.split(), b"", b"\n", b"\0", b"\xff", "²".encode(), "٣".encode(), b"9" * 5000]
FACTORS = b"humidity,time_of_day,td_depression,refractivity,sky,season,wind,rain,pwat,pressure"


def damaged(data, dice):
    for _ in range(dice.choice((1, 1, 2, 6))):
        at = dice.randrange(min(len(data), dice.choice((200, 2000, 10**9))) + 1)
        word = re.compile(rb"[\w.-]{1,30}").search(data, at)
        start, end = word.span() if word and dice.random() < 0.6 else (at, at + dice.randrange(3))
        new = dice.choice((dice.choice(ODD), dice.choice(ODD), dice.randbytes(end - start)))
        data = data[:at] if dice.random() < 0.05 else data[:start] + new + data[end:]
    return data


def text(parser):
    return lambda path: parser(read_text(path), "file")


def typed(path):
    words = decode(path.read_bytes(), "text").split("|")
    options = ("band", "power", "gain_a", "sensitivity", "mode", "feed_loss_a", "beamwidth_b")
    for word in words:
        for parser in (parse_place, parse_time, parse_leads, parse_band, parse_k):
            with suppress(MicrowavepropError):
                parser(word)
        for option in options:
            with suppress(MicrowavepropError):
                parse_radio(PathRequest(**{option: word}))


def grib(path):
    """Only what we read ourselves; the rest is ecCodes' work."""
    with open_message(path.read_bytes(), "file") as message:
        if "bitsPerValue" in message._keys:
            unpack_at(message, np.arange(0, 1_900_000, 19))


PARSERS = {
    "logs": ("logs/*", lambda path: list(logs.read_log(path))),
    "soundings": ("soundings/[0-9rw]*", lambda p: list(map(usable_air, soundings.read_soundings(p)))),
    "bufkit": ("hrrr/columns/*", lambda p: list(map(usable_air, soundings.read_soundings(p)))),
    "surface": (("surface/asos*", "surface/awc_metars*"), text(surface.parse_reports)),
    "stations": (("soundings/spc_*", "surface/iem_*"), text(stations.parse_stations)),
    "solar": ("solar/*", text(solar.parse_indices)),
    "index": ("hrrr/idx/*", lambda path: parse_index(path.read_bytes(), "file")),
    "grib": ("hrrr/messages/*TMP_700*", grib),
    "tiles": ("terrain/N00*.zip", terrain_tiles.read_tile),
    "profile": (b"Distance (mi);Elevation (ft);Addend\n0;100;0\n1,5;220,5;30\n9;80;\n", read_ground),
    "links": (b"name,host,port,lat,lon,community\nA,127.0.0.1,161,33.2,-96.5,x\n", snmp.read_links),
    "weights": (b"band," + FACTORS + b"\n10G" + b",0.1" * 10, lambda p: load_weights(Settings(weights_file=p))),
    "typed": ("EM12ov|33°55'48\"N 118°24'W|-33.9,151|2019-05-30T01:00-05:00|0-6,9|3cm|4/3|2W|60cm".encode(), typed),
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("name", PARSERS)
def test_a_parser_never_crashes(name, data, tmp_path):
    given, parser = PARSERS[name]
    if isinstance(given, bytes):
        samples = [("sample.csv", given)]
    else:
        paths = (p for pattern in np.atleast_1d(given) for p in sorted(data.glob(pattern)))
        most = None if name in ("grib", "tiles") else 30_000
        samples = [(path.name.removesuffix(".gz"), read_bytes(path)[:most]) for path in paths]
    deadline = time.monotonic() + float(os.environ.get("FUZZ_SECONDS", 0))
    timed = takewhile(lambda _: time.monotonic() < deadline, count(time.time_ns()))
    crashes, accepted = {}, 0
    for seed in timed if "FUZZ_SECONDS" in os.environ else range(100):
        dice = random.Random(seed)
        file_name, content = dice.choice(samples)
        (tmp_path / file_name).write_bytes(damaged(content, dice))
        try:
            parser(tmp_path / file_name)
            accepted += 1
        except MicrowavepropError as error:
            assert "\n" not in str(error), seed
        except Exception as error:
            where = pytest.ExceptionInfo.from_exception(error).traceback.filter(
                lambda entry: "/microwaveprop/" in str(entry.path)
            )[-1]
            crashes[f"{where.path.name}:{where.lineno + 1} {type(error).__name__}"] = seed
    assert not crashes, "\n".join(f"{place}, seed {seed}" for place, seed in crashes.items())
    assert accepted, "no copy got past the first check"
