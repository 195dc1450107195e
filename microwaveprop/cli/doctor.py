"""`doctor`: checks of the installation and the sources."""

from microwaveprop.cli.common import Demo, Json, runtime_of
from microwaveprop.cli.terminal import print_records
from microwaveprop.errors import MicrowavepropError
from microwaveprop.forecast.doctor import examine
from microwaveprop.settings import load_settings


def doctor(demo: Demo = False, as_json: Json = False) -> None:
    settings = load_settings(demo)
    findings = examine(settings, runtime_of(settings).has_services)
    print_records([finding.model_dump() for finding in findings], as_json)
    if failed := [finding.check for finding in findings if finding.state == "failed"]:
        raise MicrowavepropError(f"These checks failed: {', '.join(failed)}.")
