from microwaveprop.base import clock
from tests.support.server import free_port
from tests.support.world import World


def test_each_source_is_asked_and_a_failure_is_named(
    cli, configure, settings, data, mirror, stand_in, tmp_path
):
    configure(**World(stand_in, data, mirror, tmp_path, clock.now).settings)
    found = cli("doctor", "--json")
    states = {each["check"]: each["state"] for each in found.json}
    unused = {name for name, state in states.items() if state != "ok"}
    assert unused == {"snmp", "repeaterbook", "pskreporter"}
    assert (found.status, len(states)) == (0, 25)

    stand_in.requests.clear()
    stand_in.serve("/data/cache/metars.cache.csv.gz", b"<html>Moved</html>")
    configure(sources="asos,solar", solar_url=f"http://127.0.0.1:{free_port()}")
    assert cli("doctor").refusal(1) == "These checks failed: asos, solar."
    assert not any("hrrr" in request.path for request in stand_in.requests)
