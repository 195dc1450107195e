"""A path's result in the format asked for."""

from microwaveprop.answers.paths.replies import PathResult
from microwaveprop.base.wording import METRIC_UTC, Wording
from microwaveprop.present.formats.tables import write_csv

KINDS = ("png", "svg", "xlsx", "csv")


def render_path(result: PathResult, kind: str, wording: Wording = METRIC_UTC) -> bytes:
    if kind == "xlsx":
        from microwaveprop.present.formats.workbook import write_workbook

        return write_workbook(result, wording)
    if kind == "csv":
        label = {"made_up": True} if result.made_up else {}
        return write_csv([point.model_dump() | label for point in result.profile])
    from microwaveprop.present.charts.path_chart import draw_path

    return draw_path(result, kind, wording)
