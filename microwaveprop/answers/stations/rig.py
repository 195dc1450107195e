"""A station's equipment for one band, and how it is read from text."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

from microwaveprop.answers.stations.antennas import DISH_EFFICIENCY, parse_gain
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.quantities import quantity, split_unit, within
from microwaveprop.science.scoring.bands import (
    DEFAULT_BAND,
    FOUR_METRES_GHZ,
    band_and_frequency,
    is_four_metres,
)
from microwaveprop.science.scoring.modes import DIGITAL, REFERENCE_HZ, Mode

_SHORT_WAVE = re.compile(r"(?:30|40|60|75|80|160|630) ?m|[\d.,]+ ?(?i:met(?:er|re)s?)")
_PACKED = ("band", "power", "gain", "mode")
_WATTS = {"w": 1, "mw": 1e-3, "uw": 1e-6, "kw": 1e3}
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


@dataclass(frozen=True)
class TypedRig:
    """A rig as it was typed. An empty value takes the band's default."""

    band: str = ""
    power: str = ""
    gain: str = ""
    beamwidth: str = ""
    feed_loss: str = ""
    noise_figure: str = ""
    mode: str = ""
    sensitivity: str = ""
    polarization: str = ""


@dataclass(frozen=True)
class Rig:
    """A station's transmitter, receiver and antenna for one band."""

    frequency_ghz: float
    vertical: bool
    power_dbm: float
    gain_dbi: float
    beamwidth_deg: float
    feed_loss_db: float
    sensitivity_dbm: float
    notes: tuple[str, ...] = ()  # on the antenna and the mode


def unpack_rigs(text: str) -> list[TypedRig]:
    """From the form that the page's links have, such as 144M_50W_17dBi_ft8*10G_2W_60cm_cw."""
    rigs = []
    for packed in filter(str.strip, text.split("*")):
        parts = packed.split("_")
        if len(parts) > len(_PACKED) or not parts[0].strip():
            raise InputError(
                f"The rig {quoted(packed)} is not band_power_gain_mode, like 144M_50W_14dBi_cw."
            )
        rigs.append(TypedRig(**dict(zip(_PACKED, parts, strict=False))))
    return rigs


def parse_rig(typed: TypedRig) -> Rig:
    ghz = parse_frequency_ghz(typed.band)
    _, power, gain, noise_figure = next(row for row in _TYPICAL if ghz <= row[0])
    power_dbm = _power_dbm(typed.power or power)
    gain_dbi, gain_notes = parse_gain(typed.gain or gain, ghz)
    polarization = choice(typed.polarization, "polarization", ("h", "v", "horizontal", "vertical"))
    return Rig(
        frequency_ghz=ghz,
        vertical=polarization.startswith("v"),
        power_dbm=power_dbm,
        gain_dbi=gain_dbi,
        beamwidth_deg=_beamwidth_deg(typed.beamwidth, gain_dbi),
        feed_loss_db=_feed_loss_db(typed.feed_loss or "1", power_dbm),
        sensitivity_dbm=_sensitivity_dbm(typed, noise_figure),
        notes=gain_notes + _mode_notes(typed.mode, ghz),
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
    usual_deg = min(70 * math.pi * math.sqrt(DISH_EFFICIENCY / 10 ** (gain_dbi / 10)), 180)
    return parse_degrees(text, "beamwidth", 0.05, 360) if text else round(usual_deg, 3)


def parse_degrees(text: str, what: str, least: float, most: float) -> float:
    return quantity(text, what, {}, least, most, "deg")


def _feed_loss_db(text: str, power_dbm: float) -> float:
    value, unit = split_unit(text, "feed loss")
    if unit != "w":
        return quantity(text, "feed loss", {}, 0, 60, "dB")
    power_w = 10 ** (power_dbm / 10 - 3)
    return round(
        -10 * math.log10(1 - within(value, "feed loss", 0, 0.999 * power_w, "W") / power_w), 2
    )


def _sensitivity_dbm(typed: TypedRig, noise_figure: str) -> float:
    text, mode = typed.sensitivity.strip().lower(), typed.mode.strip().lower()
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
    figure_db = quantity(typed.noise_figure or noise_figure, "noise figure", {}, 0, 60, "dB")
    return round(_THERMAL_DBM_HZ + figure_db + 10 * math.log10(bandwidth_hz) + threshold_db, 2)


def _mode_notes(mode: str, frequency_ghz: float) -> tuple[str, ...]:
    digital = DIGITAL.get(mode.strip().lower())
    note = digital.doppler_note(frequency_ghz) if digital else None
    return (note,) if note else ()
