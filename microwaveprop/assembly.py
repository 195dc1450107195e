"""The one place that chooses between the real services and the demo."""

from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.inputs.settings import Settings
from microwaveprop.runtime import Runtime


def open_runtime(settings: Settings) -> Runtime:
    if not settings.demo:
        return Runtime(settings)
    from microwaveprop.demo.runtime import DemoRuntime  # real work never loads the demo

    return DemoRuntime(settings)


def open_terrain(settings: Settings) -> Terrain:
    """The terrain of the settings: the real one, or in the demo the made-up one."""
    return open_runtime(settings).open_terrain()
