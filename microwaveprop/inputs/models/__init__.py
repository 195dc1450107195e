"""The weather models, each described in one file. `MODELS` lists the finest first."""

from importlib import import_module

from microwaveprop.inputs.models.description import Model

MODELS: dict[str, Model] = {
    name: getattr(import_module(f"{__name__}.{name}"), name.upper()) for name in ("hrrr", "gfs")
}
CREDIT = "NOAA's " + " and ".join(model.name for model in MODELS.values())
