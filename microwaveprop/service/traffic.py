"""What the workers will download in a day, worked out from the settings."""

from datetime import UTC, datetime

from microwaveprop.base.times import HOUR
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Model, Plan
from microwaveprop.inputs.settings import Settings

_DAY = 24 * HOUR
# These sizes come from recorded files.
_RTMA_MB = 53
_OTHERS_MB_A_DAY = {"nexrad": 470, "raob": 65, "asos": 35}


def fetches_a_day(model: Model, plan: Plan) -> int:
    """Count a day's downloads, by following each valid time through the cycles that offer it."""
    midnight, count = datetime(2025, 1, 1, tzinfo=UTC), 0
    for valid_time in (midnight + n * HOUR for n in range(24)):
        stored_h = None
        for lead_h in sorted(plan.leads, reverse=True):
            cycle = valid_time - lead_h * HOUR
            offered = plan.takes(cycle) and lead_h in model.leads(cycle)
            if offered and (stored_h is None or plan.refreshes(stored_h, lead_h)):
                stored_h, count = lead_h, count + 1
    return count


def daily_mb(settings: Settings) -> dict[str, float]:
    """A day's download from each source in use, leaving out the negligible ones."""
    sizes: dict[str, float] = {}
    for name, model in MODELS.items():
        plan = settings.plan_of(model)
        sizes[name] = fetches_a_day(model, plan) * plan.hour_mb[settings.levels_of(model)]
    sizes |= {"rtma": _DAY / settings.rtma_every * _RTMA_MB, **_OTHERS_MB_A_DAY}
    return {name: mb for name, mb in sizes.items() if settings.uses(name)}


def describe_day(settings: Settings) -> str:
    sizes = daily_mb(settings)
    if not sizes:
        return "No source that is switched on downloads much."
    parts = ", ".join(f"{name} {describe_bytes(mb * 1e6)}" for name, mb in sizes.items())
    total = describe_bytes(sum(sizes.values()) * 1e6)
    sentences = [f"This will download about {total} a day ({parts})."]
    lost = [settings.plan_of(model).gives_up for name, model in MODELS.items() if name in sizes]
    if settings.allows("rtma") and not settings.uses("rtma"):
        lost.append("RTMA")
    if any(lost):
        sentences.append(
            f"BANDWIDTH={settings.bandwidth} gives up {'; '.join(filter(None, lost))}."
        )
    elif settings.bandwidth != "light":
        sentences.append("MICROWAVEPROP_BANDWIDTH=light takes less.")
    if settings.uses("contacts") and settings.enrich_mb_per_day:
        most = describe_bytes(settings.enrich_mb_per_day * 1e6)
        sentences.append(f"Imported contacts add up to {most} a day until they have their weather.")
    return " ".join(sentences)


def describe_bytes(size: float) -> str:
    if size >= 1e9:
        return f"{size / 1e9:,.1f} GB"
    return f"{size / 1e6:.0f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"
