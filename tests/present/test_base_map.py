from itertools import combinations

import pytest
import shapely

from microwaveprop.base.geo.towns import towns
from microwaveprop.present.maps import outlines
from microwaveprop.present.maps.base_map import draw_base_map
from microwaveprop.present.style import figures


def test_land_and_water():
    land = [shapely.Polygon(p[0], p[1:]) for p in outlines.geometry("land")["coordinates"]]
    dry = [(-97, 33), (21, 52), (0, -88), (178, 67), (-178, 67)]
    wet = [(-30, 30), (-87, 43.5), (51, 42), (33, -1)]
    assert [p for p in dry + wet if shapely.contains_xy(land, *p).any()] == dry


def test_towns_leave_out_suburbs():
    names = {town.name for town in towns()}
    assert names & {"Warsaw", "Suva", "Plano"} == {"Warsaw", "Suva"}


@pytest.mark.parametrize(
    ("lons", "lats", "name", "lon"),
    [((-15, 30), (35, 65), "London", -0.13), ((170, 195), (-25, -10), "Apia", 188.23)],
)
def test_towns_are_named_in_place_and_apart(lons, lats, name, lon):
    with figures.new_figure(8, 6) as figure:
        axes = figure.add_axes((0, 0, 1, 1), xlim=lons, ylim=lats)
        draw_base_map(axes)
        figures.render(figure)
        boxes = [text.get_window_extent() for text in axes.texts]
    (label,) = (text for text in axes.texts if text.get_text() == name)
    assert label.xy[0] == pytest.approx(lon, abs=0.05)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
