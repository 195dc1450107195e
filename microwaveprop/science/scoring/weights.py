"""How much each factor counts on each band."""

from collections.abc import Mapping
from dataclasses import dataclass

from microwaveprop.science.scoring.bands import Band

FACTOR_LABELS = {
    "humidity": "Humidity",
    "time_of_day": "Time of day",
    "td_depression": "Dewpoint spread",
    "refractivity": "Refractivity",
    "sky": "Sky",
    "season": "Season",
    "wind": "Wind",
    "rain": "Rain",
    "pwat": "Precipitable water",
    "pressure": "Pressure",
}
FACTORS = tuple(FACTOR_LABELS)
WHOLE = 10_000  # weights are whole ten-thousandths, so that ties round alike on every machine


@dataclass(frozen=True)
class Weights:
    """Rows in the order of FACTORS, by band name; `default` serves the bands without one."""

    name: str
    rows: Mapping[str, tuple[int, ...]]

    def of(self, band: Band) -> dict[str, int]:
        return dict(zip(FACTORS, self.rows.get(band.name, self.rows["default"]), strict=True))


# Fitted by W5ISP for the North Texas Microwave Society, and used as printed: some rows miss
# 10,000 by one.
PUBLISHED = Weights(
    "published",
    {
        "default": (1243, 496, 978, 1049, 800, 1112, 800, 1362, 1128, 1032),
        "222M": (1593, 350, 1250, 1401, 706, 1276, 706, 120, 1916, 681),
        "432M": (2061, 329, 1200, 1186, 663, 1106, 663, 113, 1870, 809),
        "902M": (2201, 437, 1102, 888, 783, 1197, 783, 133, 1635, 839),
        "1296M": (2131, 494, 898, 1392, 797, 1108, 797, 136, 1678, 568),
        "2304M": (1941, 387, 1385, 1638, 625, 868, 625, 336, 1762, 432),
        "3456M": (1996, 398, 1251, 1310, 642, 893, 642, 489, 1811, 568),
        "5760M": (1829, 423, 1205, 881, 683, 949, 683, 822, 1925, 602),
        "24G": (1481, 532, 360, 1250, 477, 729, 477, 2147, 1344, 1203),
    },
)
