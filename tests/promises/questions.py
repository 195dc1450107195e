"""What is asked of each release, and of today's code on that release's folder.

A reading must give the same values in both versions. Of the other answers only the keys are held,
which is why the forecast model and reach are among them: their decibels may be corrected.
"""

from dataclasses import dataclass

from scene import ABROAD, DUCTED, ENDS, FAR_END, HOURS, OBSERVED, PLACE, WORLD_HOUR

A_B, TIMES = " ".join(ENDS), [f"{hour:%Y-%m-%dT%H}" for hour in HOURS]
A_B_QUERY, WORLD_TIME = f"a={ENDS[0]}&b={ENDS[1]}", f"{WORLD_HOUR:%Y-%m-%dT%H}"


@dataclass(frozen=True)
class Questions:
    reading_commands: list[str]
    reading_routes: list[str]
    other_commands: list[str]  # some change the folder, so these are run last
    other_routes: list[str]
    files: list[str]  # routes that are not JSON


FIRST = Questions(
    reading_commands=[
        f"conditions {PLACE}",
        f"conditions {DUCTED}",
        *(f"conditions {PLACE} --time {hour}" for hour in TIMES),
        *(f"observations {source} {PLACE}" for source in OBSERVED),
        "links",
        "verify",
        "contacts list",
        "contacts list --weather",
        "watch list",
        f"path {A_B} --model p452",
    ],
    reading_routes=[
        f"/v1/conditions?place={PLACE}",
        f"/v1/profile?place={DUCTED}",
        *(f"/v1/profile?place={PLACE}&time={hour}" for hour in TIMES),
    ],
    other_commands=[
        "status",
        "doctor",
        "export -o all.nc",
        *(f"path {A_B} --model {model}" for model in ("deygout", "knife-edge")),
        "path 32.5,-96.5 32.52,-96.5 --model wave --band 1296",
        "path --batch paths.csv",
        f"scatter {A_B}",
        f"coverage {ENDS[0]} --radius 3",
        "terrain extract 32.4,-96.6 32.5,-96.5 -o cut.tif",
        "terrain view 32.4,-96.6 32.5,-96.5",
        "sounding ../sounding.csv",
        "backtest --sample 60",
        "recalibrate --band 10G",
        "nowcast",
        "ingest solar",
        f"ingest nexrad --time {TIMES[0]}",
        f"run --cycle {TIMES[0]} --hours 0",
        "terrain import ../hills.tif",
        "contacts import ../log.csv",
        "contacts enrich --dry-run",
        "contacts remove --band 24G",
        "watch add EM13 --name Away",
        "watch test Away",
        "watch remove Away",
    ],
    other_routes=[
        "/healthz",
        "/healthz?live=true",
        "/v1/status",
        "/v1/catalog",
        *(f"/v1/observations/{source}?place={PLACE}" for source in OBSERVED),
    ],
    files=["/", "/metrics", "/openapi.json", "/v1/openings.atom", "/v1/openings.ics"],
)

SECOND = Questions(
    reading_commands=[
        *FIRST.reading_commands,
        f"conditions {ABROAD} --time {WORLD_TIME}",
        f"path {PLACE} {FAR_END} --model p452 --time {WORLD_TIME}",
        f"path {PLACE} {FAR_END} --model p452 --band 1296",
        "signals list",
        "signals monitor list",
        "verify --signals",
    ],
    reading_routes=[
        *FIRST.reading_routes,
        f"/v1/profile?place={ABROAD}&time={WORLD_TIME}",
        f"/v1/path?{A_B_QUERY}&model=p452",
        "/v1/links",
        "/v1/signals/heard",
        "/v1/signals/monitors",
        "/v1/verification",
    ],
    other_commands=[
        f"path {PLACE} {FAR_END} --model forecast",
        f"reach {PLACE} --radius 50",
        *FIRST.other_commands,
        "signals import ../reports.csv",
        f"signals monitor add K5NEW/B {FAR_END} K5RX {PLACE} --band 24G",
        "signals monitor remove 2",
    ],
    other_routes=[
        *FIRST.other_routes,
        f"/v1/path?{A_B_QUERY}",
        f"/v1/reach?place={PLACE}&radius=50",
        f"/v1/place?q={PLACE}",
        "/v1/signals/monitors/1",
        "/v1/tiles/duct_chance.json",
        "/v1/verification/signals",
    ],
    files=[*FIRST.files, f"/v1/tiles/score/3/4/3.png?time={WORLD_TIME}"],
)

QUESTIONS = {"da0031b": FIRST, "fd57fed": SECOND}
