"""The two stations' equipment."""

import math
import re
from collections.abc import Collection

from pydantic import BaseModel

from microwaveprop.answers.paths.request import Stations
from microwaveprop.base.constants import wavelength_m
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.quantities import METRES, length, quantity, split_unit, within
from microwaveprop.science.scoring.bands import (
    DEFAULT_BAND,
    FOUR_METRES_GHZ,
    band_and_frequency,
    is_four_metres,
)
from microwaveprop.science.scoring.modes import DIGITAL, REFERENCE_HZ, Mode

DIPOLE_DBI = 2.15
_SHORT_WAVE = re.compile(r"(?:30|40|60|75|80|160|630) ?m|[\d.,]+ ?(?i:met(?:er|re)s?)")
_WATTS = {"w": 1, "mw": 1e-3, "uw": 1e-6, "kw": 1e3}
_DISH_EFFICIENCY = 0.55
_THERMAL_DBM_HZ = -174
_BANDWIDTH_HZ = {"cw": 500, "ssb": 2700, "fm": 12_500}
_PRESETS_DBM = {"ht": -107, "mobile": -110, "repeater": -116, "sensitive": -120, "sdr": -130}
# A fair portable or home station: up to this many GHz, its power, antenna and noise figure.
_TYPICAL = (
    (0.1, "100W", "9", "4"),
    (0.3, "100W", "14", "1.5"),
    (0.6, "50W", "17", "1"),
    (2, "25W", "20", "1"),
    (4.5, "10W", "23", "1"),
    (8, "5W", "60cm", "1.5"),
    (17, "2W", "60cm", "1.5"),
    (35, "1W", "45cm", "2.5"),
    (60, "50mW", "30cm", "5"),
    (100, "20mW", "30cm", "7"),
    (math.inf, "0.5mW", "25cm", "15"),
)


class Radio(BaseModel):
    """A transmits and B receives."""

    frequency_ghz: float
    vertical: bool
    power_dbm: float
    feed_loss_a_db: float
    gain_a_dbi: float
    eirp_dbm: float
    erp_w: float
    gain_b_dbi: float
    feed_loss_b_db: float
    other_loss_db: float
    sensitivity_dbm: float
    beamwidth_a_deg: float
    beamwidth_b_deg: float
    notes: list[str] = []  # on the mode

    @property
    def polarization_deg(self) -> float:
        return 90 * self.vertical

    @property
    def label(self) -> str:
        if self.frequency_ghz < 1:
            return f"{1000 * self.frequency_ghz:g} MHz"
        return f"{self.frequency_ghz:g} GHz"

    def received_dbm(self, path_loss_db: float) -> float:
        gains_db = self.gain_b_dbi - self.feed_loss_b_db - self.other_loss_db
        return self.eirp_dbm + gains_db - path_loss_db

    def margin_db(self, path_loss_db: float) -> float:
        return round(self.received_dbm(path_loss_db) - self.sensitivity_dbm, 2)


def parse_radio(request: Stations) -> Radio:
    ghz = parse_frequency_ghz(request.band)
    _, power, gain, noise_figure = next(row for row in _TYPICAL if ghz <= row[0])
    power_dbm, gain_a_dbi = (
        _power_dbm(request.power or power),
        _gain_dbi(request.gain_a or gain, ghz),
    )
    feed_loss_db = _feed_loss_db(request.feed_loss_a or "1", power_dbm)
    eirp_dbm = power_dbm - feed_loss_db + gain_a_dbi
    polarization = choice(
        request.polarization, "polarization", ("h", "v", "horizontal", "vertical")
    )
    gain_b_dbi = _gain_dbi(request.gain_b or gain, ghz)
    return Radio(
        beamwidth_a_deg=_beamwidth_deg(request.beamwidth_a, gain_a_dbi),
        beamwidth_b_deg=_beamwidth_deg(request.beamwidth_b, gain_b_dbi),
        frequency_ghz=ghz,
        vertical=polarization.startswith("v"),
        power_dbm=power_dbm,
        feed_loss_a_db=feed_loss_db,
        gain_a_dbi=gain_a_dbi,
        eirp_dbm=round(eirp_dbm, 2),
        erp_w=float(f"{10 ** ((eirp_dbm - DIPOLE_DBI - 30) / 10):.4g}"),
        gain_b_dbi=gain_b_dbi,
        feed_loss_b_db=quantity(request.feed_loss_b or "1", "feed loss", {}, 0, 60, "dB"),
        other_loss_db=quantity(request.other_loss or "0", "other loss", {}, -60, 200, "dB"),
        sensitivity_dbm=_sensitivity_dbm(request, noise_figure),
        notes=_mode_notes(request.mode, ghz),
    )


def choice(text: str, what: str, allowed: Collection[str]) -> str:
    """One of the allowed words; the first is the default."""
    word = text.strip().lower() or next(iter(allowed))
    if word not in allowed:
        raise InputError(f"The {what} {quoted(text)} is not one of {', '.join(allowed)}.")
    return word


def parse_frequency_ghz(text: str) -> float:
    """A band's name gives its calling frequency; anything more exact is taken as it is."""
    if not text.strip():
        return DEFAULT_BAND.frequency_ghz
    if found := band_and_frequency(text):
        return found[1]
    if is_four_metres(text):
        return FOUR_METRES_GHZ
    squeezed = "".join(text.lower().split()).replace(",", ".")
    value, unit = split_unit(squeezed, "frequency") if squeezed[:1].isdigit() else (0, "?")
    scales = {"ghz": 1, "g": 1, "mhz": 1e-3, "m": 1e-3, "khz": 1e-6, "k": 1e-6}
    if _SHORT_WAVE.fullmatch(text.strip()):
        raise InputError(f"{quoted(text)} is a wavelength, and no band from 30 MHz up has it.")
    if unit not in ("", *scales):
        raise InputError(
            f"{quoted(text)} is neither a band like 10G nor a frequency like 146.52MHz."
        )
    return within(
        value * scales.get(unit, 1e-3 if value >= 30 else 1), "frequency", 0.03, 1000, "GHz"
    )


def _power_dbm(text: str) -> float:
    value, unit = split_unit(text, "power")
    if unit not in ("dbm", "dbw"):
        value = 10 * math.log10(quantity(text, "power", _WATTS, 1e-9, 1e6, "W"))
    return round(within(value + 30 * (unit != "dbm"), "power", -60, 90, "dBm"), 2)


def _beamwidth_deg(text: str, gain_dbi: float) -> float:
    """Unless it is typed, 70·λ/D of the dish that has this gain."""
    usual_deg = min(70 * math.pi * math.sqrt(_DISH_EFFICIENCY / 10 ** (gain_dbi / 10)), 180)
    return parse_degrees(text, "beamwidth", 0.05, 360) if text else round(usual_deg, 3)


def parse_degrees(text: str, what: str, least: float, most: float) -> float:
    return quantity(text, what, {}, least, most, "deg")


def _gain_dbi(text: str, frequency_ghz: float) -> float:
    text = re.sub(r"(?i)dish$", "", text.strip())
    value, unit = split_unit(text, "gain")
    if unit in METRES:
        across = math.pi * length(text, "dish's size", 0.01, 100) / wavelength_m(frequency_ghz)
        value = 10 * math.log10(_DISH_EFFICIENCY * across**2)
    elif unit not in ("", "db", "dbi", "dbd"):
        raise InputError(f"The gain {quoted(text)} is not in dBi or dBd, nor a dish's size.")
    return round(within(value + DIPOLE_DBI * (unit == "dbd"), "gain", -30, 80, "dBi"), 2)


def _feed_loss_db(text: str, power_dbm: float) -> float:
    value, unit = split_unit(text, "feed loss")
    if unit != "w":
        return quantity(text, "feed loss", {}, 0, 60, "dB")
    power_w = 10 ** (power_dbm / 10 - 3)
    return round(
        -10 * math.log10(1 - within(value, "feed loss", 0, 0.999 * power_w, "W") / power_w), 2
    )


def _sensitivity_dbm(request: Stations, noise_figure: str) -> float:
    text, mode = request.sensitivity.strip().lower(), request.mode.strip().lower()
    if text[:1].isalpha():
        return _PRESETS_DBM[choice(text, "sensitivity", _PRESETS_DBM)]
    if text:
        return quantity(text, "sensitivity", {}, -200, 0, "dBm")
    threshold_db = 0.0
    if mode[:1].isdigit():
        bandwidth_hz = quantity(
            mode, "bandwidth", {"hz": 1, "khz": 1e3, "mhz": 1e6}, 0.1, 1e10, "Hz"
        )
    elif mode in DIGITAL:
        bandwidth_hz, threshold_db = REFERENCE_HZ, DIGITAL[mode].threshold_db
    else:
        bandwidth_hz = _BANDWIDTH_HZ[choice(mode, "mode", list(Mode))]
    figure_db = quantity(request.noise_figure or noise_figure, "noise figure", {}, 0, 60, "dB")
    return round(_THERMAL_DBM_HZ + figure_db + 10 * math.log10(bandwidth_hz) + threshold_db, 2)


def _mode_notes(mode: str, frequency_ghz: float) -> list[str]:
    digital = DIGITAL.get(mode.strip().lower())
    note = digital.doppler_note(frequency_ghz) if digital else None
    return [note] if note else []
