"""The 23 bands as data. The constants are W5ISP's calibration for the NTMS."""

import math
import re
import string
from dataclasses import dataclass

from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.quantities import METRES, SYMBOLS

# Season scores, January to December. At 24 GHz they include the summer adjustment.
_LOW = (38, 40, 22, 55, 68, 90, 95, 75, 78, 88, 78, 25)
_24 = (88, 84, 68, 62, 47, 26, 8, 8, 44, 68, 96, 88)
_47 = (90, 88, 78, 68, 55, 38, 22, 22, 48, 74, 96, 90)
_68 = (90, 88, 78, 65, 50, 32, 18, 18, 44, 70, 92, 90)
_75 = (90, 90, 80, 68, 55, 38, 22, 22, 48, 74, 96, 90)
_122 = (92, 90, 78, 62, 45, 28, 15, 15, 38, 68, 92, 92)
_134 = (92, 90, 78, 65, 48, 30, 18, 18, 42, 70, 92, 92)
_241 = (95, 92, 75, 55, 35, 15, 8, 8, 30, 65, 95, 95)


@dataclass(frozen=True)
class Band:
    name: str
    frequency_ghz: float
    season: tuple[int, ...]
    humidity_penalty: float  # zero where moisture helps
    # The rain factor's γ = k·R^α. The weights were fitted with these; they are not ITU's.
    rain_k: float
    rain_alpha: float
    ranges_km: tuple[int, int, int] | None  # typical, extended and exceptional
    span_ghz: tuple[float, float]  # frequencies and round figures that mean this band
    wavelengths: str = ""

    @property
    def label(self) -> str:
        return f"{self.name[:-1]} {self.name[-1]}Hz"

    @property
    def moisture_helps(self) -> bool:
        return self.humidity_penalty == 0

    @property
    def calibrated(self) -> bool:
        """Whether the published weights rest on 200 contacts or more on this band."""
        return 0.2 < self.frequency_ghz < 47


BANDS = (
    Band("50M", 0.050, _LOW, 0, 0, 1, None, (0.050, 0.054), "6m"),
    Band("144M", 0.144, _LOW, 0, 0, 1, None, (0.144, 0.148), "2m"),
    Band("222M", 0.222, _LOW, 0, 0, 1, None, (0.219, 0.225), "1.25m 125cm"),
    Band("432M", 0.432, _LOW, 0, 0, 1, None, (0.420, 0.450), "70cm"),
    Band("902M", 0.902, _LOW, 0, 0, 1, (400, 800, 1500), (0.900, 0.928), "33cm"),
    Band("1296M", 1.296, _LOW, 0, 0, 1, (350, 700, 1200), (1.2, 1.3), "23cm"),
    Band("2304M", 2.304, _LOW, 0, 0.001, 1.15, (300, 600, 1000), (2.3, 2.45), "13cm"),
    Band("3456M", 3.456, _LOW, 0, 0.002, 1.20, (250, 550, 900), (3.3, 3.5), "9cm"),
    Band("5760M", 5.760, _LOW, 0, 0.005, 1.25, (220, 500, 1000), (5.6, 5.925), "6cm 5cm"),
    Band("10G", 10.368, _LOW, 0, 0.010, 1.28, (200, 500, 1000), (10, 10.5), "3cm"),
    Band("24G", 24.192, _24, 1.6, 0.070, 1.07, (100, 250, 500), (24, 24.25), "1.2cm 1.25cm 12mm"),
    Band("47G", 47.088, _47, 1.0, 0.187, 0.93, (70, 150, 300), (47, 47.2), "6mm"),
    Band("68G", 68.040, _68, 1.4, 0.310, 0.86, (40, 80, 150), (68, 68.5)),
    Band("75G", 76.032, _75, 1.2, 0.345, 0.84, (50, 120, 250), (75, 81.5), "4mm"),
    Band("122G", 122.250, _122, 1.0, 0.498, 0.77, (30, 80, 140), (119.98, 123), "2.5mm"),
    Band("134G", 134.928, _134, 1.3, 0.520, 0.75, (40, 100, 160), (134, 141), "2mm"),
    Band("142G", 142.0, _134, 1.3, 0.530, 0.74, None, (142, 143.9)),
    Band("145G", 145.0, _134, 1.3, 0.535, 0.74, None, (144, 149)),
    Band("241G", 241.0, _241, 3.0, 0.550, 0.70, (10, 50, 115), (241, 250), "1mm 1.2mm"),
    Band("288G", 288.0, _241, 3.0, 0.560, 0.68, None, (288, 289)),
    Band("322G", 322.0, _241, 3.0, 0.570, 0.66, None, (322, 323)),
    Band("403G", 403.0, _241, 3.0, 0.580, 0.64, None, (403, 404)),
    Band("411G", 411.0, _241, 3.0, 0.580, 0.64, None, (411, 412)),
)
BY_NAME = {band.name: band for band in BANDS}
DEFAULT_BAND = BY_NAME["10G"]

FOUR_METRES_GHZ = 0.070  # a band in much of Europe, for which there is no score
_BY_WORD = {band.name.lower(): band for band in BANDS}
_GHZ_PER_UNIT = {"g": (1.0,), "m": (1e-3,), "k": (1e-6,), "": (1e-6, 1e-3, 1.0)}


def wavelength_mm(text: str) -> float | None:
    """The length in text such as `23cm`, `0.7 m` or `2 metres`."""
    match = re.fullmatch(r"(\d{0,4}\.?\d{1,9})(mm|cm|m)", _squeezed(text).replace(",", "."))
    return round(1000 * float(match[1]) * METRES[match[2]], 6) if match else None


def _squeezed(text: str) -> str:
    """Without spaces, and with the unit as its symbol."""
    squeezed = "".join(text.lower().split()).removesuffix("band")
    number = squeezed.rstrip(string.ascii_lowercase)
    unit = squeezed[len(number) :]
    return number.removesuffix("-") + SYMBOLS.get(unit, unit)


_BY_WAVELENGTH = {wavelength_mm(word): b for b in BANDS for word in b.wavelengths.split()}


def is_four_metres(text: str) -> bool:
    return wavelength_mm(text) == 4000


def band_at(frequency_ghz: float) -> Band | None:
    rounded = round(frequency_ghz, 9)
    return next((band for band in BANDS if band.span_ghz[0] <= rounded <= band.span_ghz[1]), None)


def nearest_band(frequency_ghz: float) -> Band:
    return min(BANDS, key=lambda band: abs(math.log(band.frequency_ghz / frequency_ghz)))


def band_and_frequency(text: str) -> tuple[Band, float] | None:
    """The band that text such as `10G`, `10 GHz`, `10368` or `3cm` names, and the gigahertz meant.

    A bare number is tried as kilohertz, then as megahertz, then as gigahertz.
    """
    squeezed = _squeezed(text)
    for cleaned in (squeezed.replace(",", "."), re.sub(r",(?=\d{3}(?!\d))", "", squeezed)):
        if band := _BY_WORD.get(cleaned) or _BY_WAVELENGTH.get(wavelength_mm(cleaned)):
            return band, band.frequency_ghz
        match = re.fullmatch(r"(\d{1,12}(?:\.\d{1,12})?)(?:([gmk])(?:hz)?)?", cleaned, re.ASCII)
        for scale in _GHZ_PER_UNIT[match[2] or ""] if match else ():
            if match and (band := band_at(ghz := round(float(match[1]) * scale, 9))):
                # 10 GHz is what people call the band, but 420 MHz is a frequency.
                named = ghz == band.span_ghz[0] and match[2] in (None, "g")
                return band, band.frequency_ghz if named else ghz
    return None


def try_band(text: str) -> Band | None:
    return found[0] if (found := band_and_frequency(text)) else None


def parse_band(text: str) -> Band:
    band = try_band(text)
    if band is None and (is_four_metres(text) or _squeezed(text) in ("70", "70m", "70mhz")):
        raise InputError(
            f"The 4 m band (70 MHz) is not one of the {len(BANDS)} scored bands, of which 50M is "
            "nearest; a path or a reach takes it."
        )
    if band is None:
        raise InputError(f"{quoted(text)} is not a known band; the bands are {' '.join(BY_NAME)}.")
    return band
