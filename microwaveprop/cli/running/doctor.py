"""`doctor`: checks of the installation and the sources."""

from microwaveprop.base.errors import MicrowavepropError
from microwaveprop.cli.common import Demo, Json, runtime_of
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.evidence.signals import pskreporter
from microwaveprop.inputs.settings import load_settings
from microwaveprop.inputs.sources.probes import probes
from microwaveprop.service.doctor import examine


def doctor(demo: Demo = False, as_json: Json = False) -> None:
    settings = load_settings(demo)
    feed = pskreporter.probe if settings.uses("pskreporter") else None
    services = probes(settings) | {"pskreporter": feed}
    findings = examine(settings, services if runtime_of(settings).has_services else {})
    print_records([finding.model_dump() for finding in findings], as_json)
    if failed := [finding.check for finding in findings if finding.state == "failed"]:
        raise MicrowavepropError(f"These checks failed: {', '.join(failed)}.")
