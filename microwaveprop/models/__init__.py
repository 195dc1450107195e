"""The weather models, each described in one file. The finest comes first."""

from microwaveprop.models import hrrr

MODELS = {model.source: model for model in (hrrr.HRRR,)}
CREDIT = "NOAA's " + " and ".join(model.name for model in MODELS.values())
