"""Addresses of the page's views, for messages and feeds. Each follows the server's own address."""

from datetime import datetime
from urllib.parse import quote, urlencode

from microwaveprop.answers.paths.request import ReachRequest
from microwaveprop.answers.stations.rig import parse_frequency_ghz
from microwaveprop.base.times import iso
from microwaveprop.science.scoring.bands import nearest_band


def page_link(**state: str) -> str:
    if "band" in state:  # the page knows bands by their names
        state["band"] = nearest_band(parse_frequency_ghz(state["band"])).name
    return "#" + urlencode(
        {key: value for key, value in state.items() if value}, safe=",:", quote_via=quote
    )


def reach_link(request: ReachRequest, time: datetime) -> str:
    return page_link(
        view="reach",
        place=request.place,
        band=request.band,
        time=iso(time),
        height=request.height,
        far_height=request.rx_height,
        power=request.power,
        gain=request.gain,
        tx_mode=request.mode,
        reach_radius=request.radius,
    )
