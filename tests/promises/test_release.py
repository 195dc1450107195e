"""The two promises of docs/development.md. One file, so that one worker fills each folder once."""

import math
from collections import Counter

import pytest

from tests.promises.scene import ABROAD, DUCTED, ENDS, RELEASES, WORLD_HOUR

pytestmark = pytest.mark.slow

VERSION_TABLE = "microwaveprop_version"
# Wording, judgements and the bounds of an opening, which a later version may correct.
MAY_CHANGE = {
    "advice",
    "duct_summary",
    "end",
    "factor_values",
    "grade",
    "headline",
    "limiting_factor",
    "message",
    "notes",
    "opening_summary",
    "start",
    "success_pct",
    "verdict",
    "when",
}
SUBJECTS = ["commands", "settings", "routes", "json", "metrics", "catalog", "netcdf", "python"]


def refuse(heading, problems):
    if problems := list(problems):
        pytest.fail("\n  ".join([f"{heading} ({len(problems)}):", *problems[:60]]), pytrace=False)


def differences(name, then, now):
    """Today's may have more keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in sorted(then.keys() - MAY_CHANGE):
            if key in now:
                yield from differences(f"{name}.{key}", then[key], now[key])
            else:
                yield f"{name}.{key} is gone"
    elif name.endswith((".openings", ".windows")) and isinstance(then, list) and then:
        # The releases ran these on through hours that are not stored, where they now part.
        for at, old in enumerate(then):
            if all(list(differences(name, old, new)) for new in now):
                yield f"{name}[{at}] is gone, or has another peak"
    elif isinstance(then, list) and isinstance(now, list):
        if len(then) != len(now):
            yield f"{name} had {len(then)} entries, and has {len(now)}"
        for at, pair in enumerate(zip(then, now, strict=False)):
            yield from differences(f"{name}[{at}]", *pair)
    elif isinstance(then, float) and isinstance(now, float):
        if not math.isclose(then, now, rel_tol=1e-9):
            yield f"{name} was {then}, and is {now}"
    elif then != now:
        yield f"{name} was {then!r:.80}, and is {now!r:.80}"


def lost_rows(then, now, columns):
    def counted(rows):
        return Counter(
            tuple(row.get(column, "no such column") for column in columns) for row in rows
        )

    return (counted(then) - counted(now)).total()


def test_the_release_stored_something_of_every_kind(commit, release):
    """Or the comparisons below would hold nothing."""
    tables, values = release["tables"], release["values"]
    assert not release["failures"], release["log"]
    assert tables[VERSION_TABLE] == [{"version_num": RELEASES[commit]}]
    assert [name for name, rows in tables.items() if not rows] == []
    assert [name for name, found in values.items() if not found] == []
    hours = {(hour["kind"], hour["pinned"]) for hour in tables["grid_hours"]}
    assert hours >= {("model", "true"), ("model", "false"), ("nowcast", "false")}
    assert any(point["profiles"] for point in tables["point_data"])
    attached = {point["source"] for point in tables["point_data"] if point["data"]}
    assert attached == {"model", "nexrad", "asos", "raob", "iemre"}
    assert values[f"conditions {DUCTED}"]["ducts"]
    assert values[f"conditions {DUCTED}"]["observations"]  # so it is the nowcast that is read
    assert any(column["profile"] for column in tables["model_columns"])
    assert any(score for score in values["score_at"].values())
    assert len(values["atom"]) == len(values["ics"]) == len(tables["watches"]) >= 2
    path = values[f"path {' '.join(ENDS)} --model p452"]
    assert min(point["ground_m"] for point in path["profile"]) > 100  # the source's tiles are at 0


@pytest.mark.parametrize("commit", ["fd57fed"])
def test_the_release_stored_the_world_signals_and_each_kind_of_watch(release):
    tables, values = release["tables"], release["values"]
    abroad = values[f"conditions {ABROAD} --time {WORLD_HOUR:%Y-%m-%dT%H}"]
    assert abroad["levels"] == "pressure"
    assert len(tables["grid_blocks"]) > 50_000  # the whole earth, at a quarter of a degree
    heard = {(hour["source"], hour["heard"], hour["inferred"]) for hour in values["signals list"]}
    assert heard >= {
        ("pskreporter", True, False),
        ("pskreporter", False, True),
        ("wspr", True, False),
        ("monitor", True, False),
        ("monitor", False, False),
    }
    assert any(row["band"] == "10G" and row["margin_db"] for row in tables["path_forecasts"])
    assert values["verify --signals"]["verified"]
    assert {watch["unit"] for watch in values["watch list"]} == {"score", "%", "dB", "km"}


def test_every_stored_row_is_kept(release, today):
    problems = []
    for table, then in release["tables"].items():
        now, columns = today["tables"].get(table, []), list(then[0])
        if table != VERSION_TABLE and (count := lost_rows(then, now, columns)):
            changed = ", ".join(column for column in columns if lost_rows(then, now, [column]))
            problems.append(
                f"{table}: {count} of {len(then)} rows, in {changed or 'their pairing'}"
            )
    refuse("Rows of the release are lost or changed", problems)


def test_every_stored_value_reads_back(release, today):
    refuse("Values read differently", differences("", release["values"], today["values"]))


def test_every_stored_watch_still_finds_its_opening(release, today):
    names = sorted(watch["name"] for watch in release["tables"]["watches"])
    found = [(w["name"], bool(w["checked"]), w["error"], w["is_open"]) for w in today["watches"]]
    assert sorted(found) == [(name, True, None, True) for name in names]


@pytest.mark.parametrize("commit", ["fd57fed"])
def test_a_monitor_still_uploads_with_its_token(today):
    monitor = today["values"]["monitor"]
    assert monitor["statuses"] == [401, 204]
    # The release stored no minute of this hour, so its level is the one that was just uploaded.
    assert monitor["measured"][-1]["snr_db"] == 17.5


def test_what_ran_on_the_release_still_runs(today):
    assert not today["failures"], today["log"]


@pytest.mark.parametrize("subject", SUBJECTS)
def test_nothing_that_the_release_offered_is_gone(release, today, subject):
    then, now = release["offers"][subject], today["offers"].get(subject, ())
    assert then
    refuse("Gone since the release", sorted(set(then) - set(now)))


def test_nothing_more_is_required(release, today):
    problems = [
        f"{name}: {each}"
        for name, then in release["demands"].items()
        for each in today["demands"].get(name, ())
        if each not in then
    ]
    refuse("Required now, but not in the release", problems)


@pytest.mark.parametrize("commit", ["da0031b"])
def test_the_scorecard_gets_its_new_figures_from_the_profiles_that_were_kept(today):
    tables = today["tables"]
    assert all(row["layer_fall_n"] for row in tables["model_columns"] if row["profile"])
    assert any(float(row["longest_wave_m"] or 0) > 0 for row in tables["soundings"])
