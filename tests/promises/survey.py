"""A script that writes down what a version reads from a data folder, and what it offers.

A release and today's code both run it, so it keeps to the public surfaces.
"""

import hashlib
import io
import json
import os
import re
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout, suppress
from pathlib import Path
from xml.etree import ElementTree

import httpx
import icalendar
import netCDF4
import numpy as np
import typer
from interface import Interface
from questions import QUESTIONS
from scene import CYCLE, ENDS, HOURS, NOW, PLACE, WORLD_HOUR, check_origin, stop_clock

from microwaveprop import api
from microwaveprop.cli.main import app, main

CODE, RELEASE = sys.argv[1:]
ASKED = QUESTIONS[RELEASE]
JSON_ROUTES = ASKED.reading_routes + ASKED.other_routes
# The client of a beacon monitor keeps its token outside the data folder.
TOKEN = Path("../token")
ATOM = "{http://www.w3.org/2005/Atom}"

interface, values, failures = Interface(), {}, []


def run_command(line):
    with redirect_stdout(io.StringIO()) as out:
        try:
            main([*line.split(), "--json"])
        except SystemExit as stop:
            if stop.code and line != "doctor":  # it finds that most sources are empty folders
                failures.append(f"{line}: exit status {stop.code}")
    result = json.loads(out.getvalue() or "null")
    interface.add_json(f"{line} --json ", result)
    return result


def as_text(column, kind):
    """SQL for a cell as text, or as a digest if it is binary or long."""
    if kind == "bytea":
        return f'md5("{column}")'
    text = f'"{column}"::text'
    return f"CASE WHEN length({text}) > 60 THEN md5({text}) ELSE {text} END"


def read_tables(database):
    tables = {}
    with database.reading() as tx:
        for table, columns in tx.exec_driver_sql(
            "SELECT table_name, json_object_agg(column_name, data_type) "
            "FROM information_schema.columns WHERE table_schema = 'public' GROUP BY 1"
        ).all():
            cells = ", ".join(as_text(column, kind) for column, kind in columns.items())
            rows = tx.exec_driver_sql(f'SELECT {cells} FROM "{table}"')
            tables[table] = [dict(zip(columns, row, strict=True)) for row in rows]
    return tables


def read_scores(database):
    """With the grid's corners, and a place beyond it."""
    places = [(32.9, -96.8), (33.9, -118.4), (25, -125), (25, -66), (50, -125), (50, -66), (10, 10)]
    calls = [
        f"score_at({lat}, {lon}, '{band}', '{hour}')"
        for lat, lon in places
        for band in ("50M", "10G", "411G")
        for hour in HOURS
    ]
    with database.reading() as tx:
        return {call: tx.exec_driver_sql(f"SELECT {call}").scalar() for call in calls}


def read_netcdf(database, **narrowed):
    api.export_grid(database, Path("grid.nc"), **narrowed)
    digests = {}
    with netCDF4.Dataset("grid.nc") as dataset:
        interface.add_netcdf(dataset)
        for name, variable in dataset.variables.items():
            if variable.dtype is str:
                digests[name] = list(variable[:])
                continue
            numbers = np.ma.filled(variable[:].astype(float), np.nan)
            plain = np.nan_to_num(numbers, nan=-1e30)  # NaNs differ in their bits
            digests[name] = hashlib.sha256(plain.tobytes()).hexdigest()
    return digests


def upload_a_minute(client):
    """As a monitor's client does, with a wrong token and then with the one that it was given."""
    minute = {"measured_at": NOW.isoformat(), "gain_db": 20, "snr_avg_db": 17.5}
    minute |= {"signal_active_fraction": 1}
    statuses = [
        client.post(
            "/api/v1/beacon-monitor/measurements",
            json=minute,
            headers={"Authorization": f"Bearer {token}"},
        ).status_code
        for token in ("wrong", TOKEN.read_text())
    ]
    return {
        "statuses": statuses,
        "measured": client.get("/v1/signals/monitors/1").json()["measured"],
    }


def ask_server(port):
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120) as client:
        for _ in range(1200):
            with suppress(httpx.ConnectError):
                client.get("/")
                break
            time.sleep(0.05)
        try:
            replies = {route: client.get(route) for route in JSON_ROUTES + ASKED.files}
            if TOKEN.exists():
                values["monitor"] = upload_a_minute(client)
            return replies
        finally:
            os.kill(os.getpid(), signal.SIGTERM)


def serve_and_ask():
    """In this process, whose modules are the ones that are checked."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with ThreadPoolExecutor(1) as executor, suppress(SystemExit):
        asked = executor.submit(ask_server, port)
        main(["serve", "--port", str(port)])
    return asked.result()


def survey_routes():
    replies = serve_and_ask()
    failures.extend(f"{at}: {r.status_code}" for at, r in replies.items() if not r.is_success)
    for route in JSON_ROUTES:
        interface.add_json(f"{route} ", replies[route].json())
    values.update({route: replies[route].json() for route in ASKED.reading_routes})
    interface.add_routes(replies["/openapi.json"].json())

    for name, labels in re.findall(r"^(microwaveprop_\w+)(.*)", replies["/metrics"].text, re.M):
        interface.offers["metrics"].add(name)
        interface.offers["metrics"].update(f"{name} by {n}" for n in re.findall(r'(\w+)="', labels))
    for kind in ("layers", "bands", "tiers"):
        entries = replies["/v1/catalog"].json().get(kind, ())
        interface.offers["catalog"].update(f"{kind}: {entry['name']}" for entry in entries)

    entries = ElementTree.fromstring(replies["/v1/openings.atom"].content).iter(f"{ATOM}entry")
    values["atom"] = {e.findtext(f"{ATOM}id"): e.findtext(f"{ATOM}updated") for e in entries}
    events = icalendar.Calendar.from_ical(replies["/v1/openings.ics"].content).walk("VEVENT")
    held = ("dtstart", "dtend", "sequence", "status")
    values["ics"] = {e["uid"]: {name: str(e.decoded(name)) for name in held} for e in events}


def survey_python(settings, database):
    for name in api.__all__:
        interface.add_python(f"api.{name}", getattr(api, name))
    terrain, place = api.open_terrain(settings), api.parse_place(PLACE)
    study = api.study_path(database, terrain, api.PathRequest(*ENDS, model="p452"))
    weights = api.load_weights(settings)
    returned = {
        "Database()": database,
        "load_settings()": settings,
        "load_weights()": weights,
        "open_terrain()": terrain,
        "parse_place()": place,
        "parse_band()": api.parse_band("10G"),
        "study_path()": study,
        "study_path().result()": study.result(),
        "conditions_at()": api.conditions_at(database, place),
        "profile_at()": api.profile_at(database, place, CYCLE),
        "read_scorecard()": api.read_scorecard(database),
        "find_scatter()": api.find_scatter(database, terrain, api.ScatterRequest(*ENDS)),
        "compute_coverage()": api.compute_coverage(
            database, terrain, api.CoverageRequest(ENDS[0], radius="3")
        ),
    }
    if "compute_reach" in api.__all__:
        request = api.ReachRequest(PLACE, radius="50")
        returned["compute_reach()"] = api.compute_reach(database, terrain, request)
    for name, value in returned.items():
        interface.add_returned(f"api.{name}", value)
    prefix = settings.model_config["env_prefix"]
    interface.offers["settings"].update(prefix + n.upper() for n in type(settings).model_fields)


if __name__ == "__main__":
    stop_clock()
    settings = api.load_settings()
    with api.Database(settings) as database:
        tables = read_tables(database)
        values["score_at"] = read_scores(database)
        values["netcdf"] = read_netcdf(database)
        if tables.get("grid_blocks"):
            # The box has several blocks each way, and the grid's seam runs through it.
            values["world netcdf"] = read_netcdf(
                database, time=WORLD_HOUR, region="-10,165,10,-165"
            )
        values.update({line: run_command(line) for line in ASKED.reading_commands})
        survey_routes()
        survey_python(settings, database)
        interface.add_command("microwaveprop", typer.main.get_command(app))
        Path("paths.csv").write_text("a,b\nEM12ov,EM12ud\n")
        for line in ASKED.other_commands:
            run_command(line)
    check_origin(CODE)
    found = {"tables": tables, "values": values, "failures": failures, **vars(interface)}
    Path("survey.json").write_text(json.dumps(found, default=sorted))
