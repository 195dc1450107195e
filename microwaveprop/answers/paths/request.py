"""Questions as they are typed. The command line, the API and path lists all fill these in."""

from dataclasses import dataclass, field, replace
from typing import Any

from microwaveprop.answers.stations.rig import TypedRig, parse_frequency_ghz, unpack_rigs
from microwaveprop.answers.stations.station import TypedStation
from microwaveprop.base.errors import InputError
from microwaveprop.base.when import TIME_HELP
from microwaveprop.base.wording import TZ_HELP
from microwaveprop.science.scoring.bands import DEFAULT_BAND, parse_band

MODELS = ("forecast", "p452", "deygout", "knife-edge", "wave")
MOST_REACH_KM = 2500
USUAL_BANDS, MOST_BANDS = ("144M", "432M", "1296M", "10G"), 8
SITE_HELP = "A locator, coordinates, town, call sign, address or repeater:CALL."
UNITS_HELP = (
    "For the lengths in sentences and pictures; a bare height is still in metres.  [default: km]"
)
_K_HELP = "The earth's k-factor, such as 4/3.  [default: from the weather]"


def _option(description: str, example: str) -> Any:
    return field(default="", metadata={"help": description, "examples": [example]})


def _highest() -> Any:
    return field(
        default=False, metadata={"help": "Take a locator's highest point, not its centre."}
    )


@dataclass(frozen=True)
class TwoStations:
    """Every value is text, which may carry a unit. An empty one takes the band's default."""

    a: str = _option(SITE_HELP, "EM12ov")
    b: str = _option("The other end.", "EM13qc")
    band: str = _option("A band, or any frequency from 30 MHz.  [default: 10G]", "10G")
    time: str = _option(TIME_HELP, "")
    height_a: str = _option("Antenna above ground, such as 50ft.  [default: 10 m]", "10")
    height_b: str = _option("The same at B.", "30ft")
    highest: bool = _highest()
    power: str = _option("Such as 2W, 500mW or 33dBm.", "2W")
    gain_a: str = _option("Such as 33dBi, 12dBd, 60cm dish, 9 el yagi or dipole.", "60cm")
    gain_b: str = _option("The same at B.", "")
    feed_loss_a: str = _option("In dB, or the watts lost, such as 5W.  [default: 1 dB]", "")
    feed_loss_b: str = _option("In dB.  [default: 1 dB]", "")
    other_loss: str = _option("In dB; negative for a gain.", "")
    noise_figure: str = _option("The receiver's, in dB.", "")
    mode: str = _option(
        "cw, ssb, fm, ft8, q65 or wspr, or a bandwidth such as 50Hz.  [default: cw]", "cw"
    )
    sensitivity: str = _option("In dBm, or ht, mobile, repeater, sensitive or sdr.", "")
    polarization: str = _option("h or v.  [default: h]", "h")
    beamwidth_a: str = _option("In degrees.  [default: from the gain]", "")
    beamwidth_b: str = _option("The same at B.", "")

    @property
    def stations(self) -> tuple[TypedStation, TypedStation]:
        shared = TypedRig(
            band=self.band,
            power=self.power,
            noise_figure=self.noise_figure,
            mode=self.mode,
            sensitivity=self.sensitivity,
            polarization=self.polarization,
        )
        a = replace(
            shared, gain=self.gain_a, beamwidth=self.beamwidth_a, feed_loss=self.feed_loss_a
        )
        b = replace(
            shared, gain=self.gain_b, beamwidth=self.beamwidth_b, feed_loss=self.feed_loss_b
        )
        return (
            TypedStation(self.a, self.height_a, self.highest, (a,)),
            TypedStation(self.b, self.height_b, self.highest, (b,)),
        )


def _same_as(name: str, request: Any = TwoStations) -> Any:
    return field(default="", metadata=request.__dataclass_fields__[name].metadata)


@dataclass(frozen=True)
class PathRequest(TwoStations):
    model: str = _option(f"{', '.join(MODELS)}.  [default: forecast]", "forecast")
    k: str = _option(_K_HELP, "")
    elevation_a: str = _option("The ground at A, in place of the terrain's.", "")
    elevation_b: str = _option("The same at B.", "")
    foliage: str = _option("The height of trees all along the path.", "")
    obstacles: str = _option("Distance:height pairs, such as 6mi:100ft,12:30.", "")
    rain: str = _option("One rate in mm/h, in place of the forecast's.", "")
    fog: str = _option("Liquid water in g/m³, such as 0.05 (medium) or 0.5 (thick).", "")
    roughness: str = _option("Barnett's, from 0.25 (mountains) to 4 (water).  [default: 1]", "")
    climate: str = _option("Barnett's, from 0.125 (dry) to 0.5 (humid).  [default: 0.25]", "")
    tilt_a: str = _option("The wave model's beam, in degrees up.  [default: the horizon]", "")
    tilt_b: str = _option("The same at B.", "")
    units: str = _option(UNITS_HELP, "km")
    power_b: str = _option("B's power, for a margin each way.", "")
    tz: str = _option(TZ_HELP, "")

    @property
    def stations(self) -> tuple[TypedStation, TypedStation]:
        a, b = super().stations
        return a, replace(b, rigs=(replace(b.rigs[0], power=self.power_b or self.power),))


@dataclass(frozen=True)
class ScatterRequest(TwoStations):
    storm_height: str = _option("How high storms are taken to reach.  [default: 8 km]", "")
    units: str = _option(UNITS_HELP, "km")


@dataclass(frozen=True)
class CoverageRequest:
    place: str = _option(SITE_HELP, "EM12ov")
    height: str = _option("The antenna above ground.  [default: 10 m]", "30")
    rx_height: str = _option("The other antenna above ground.  [default: 2 m]", "2")
    radius: str = _option("Up to 300 km.  [default: 50 km]", "20")
    elevation: str = _option("The ground at the site, in place of the terrain's.", "")
    highest: bool = _highest()
    k: str = _option(_K_HELP, "")
    time: str = _option(TIME_HELP, "")
    units: str = _option(UNITS_HELP, "km")
    tz: str = _option(TZ_HELP, "")


_SHARED = (
    "band",
    "time",
    "power",
    "noise_figure",
    "mode",
    "sensitivity",
    "polarization",
    "units",
    "tz",
)


@dataclass(frozen=True)
class ReachRequest:
    """The other station is like this one."""

    place: str = _option(SITE_HELP, "EM12ov")
    band: str = _same_as("band")
    time: str = _option(TIME_HELP, "")
    height: str = _option("The antenna above ground.  [default: 10 m]", "10")
    rx_height: str = _option("The other antenna above ground.  [default: the same]", "10")
    radius: str = _option("From 50 to 2,500 km.  [default: 1,000 km]", "300")
    highest: bool = _highest()
    power: str = _same_as("power")
    gain: str = _same_as("gain_a")
    feed_loss: str = _option("At each end, in dB.  [default: 1 dB]", "")
    noise_figure: str = _same_as("noise_figure")
    mode: str = _same_as("mode")
    sensitivity: str = _same_as("sensitivity")
    polarization: str = _same_as("polarization")
    units: str = _option(UNITS_HELP, "km")
    tz: str = _option(TZ_HELP, "")

    @classmethod
    def like(cls, path: PathRequest) -> "ReachRequest":
        """From the options of a path's first end."""
        own: dict[str, Any] = {"place": path.a, "height": path.height_a, "rx_height": path.height_b}
        own |= {"gain": path.gain_a, "feed_loss": path.feed_loss_a}
        reach = cls(**own, **{name: getattr(path, name) for name in (*_SHARED, "highest")})
        for name, value in vars(path).items():
            if value and name != "highest" and value != getattr(reach.as_path(), name):
                raise InputError(f"--{name.replace('_', '-')} is for a path, and not for a reach.")
        return reach

    @property
    def stations(self) -> tuple[TypedStation, TypedStation]:
        """This station, and the far one, which has no site."""
        own, far = self.as_path().stations
        return replace(own, highest=self.highest), far

    def as_path(self, other: str = "") -> PathRequest:
        """The path to one point of the map."""
        return PathRequest(
            a=self.place,
            b=other,
            height_a=self.height,
            height_b=self.rx_height or self.height,
            gain_a=self.gain,
            gain_b=self.gain,
            feed_loss_a=self.feed_loss,
            feed_loss_b=self.feed_loss,
            **{name: getattr(self, name) for name in _SHARED},
        )


@dataclass(frozen=True)
class OpeningsRequest:
    """A station on several bands. An option holds for all of them, and outranks `rigs`."""

    place: str = _same_as("place", ReachRequest)
    band: tuple[str, ...] = field(
        default=(),
        metadata={"help": f"Give it once for each band.  [default: {', '.join(USUAL_BANDS)}]"},
    )
    height: str = _same_as("height", ReachRequest)
    power: str = _same_as("power")
    gain: str = _option("Such as 17dBi, 12dBd, 60cm dish, 9 el yagi or dipole.", "")
    mode: str = _same_as("mode")
    least: str = _option("The weakest to list: slight, good or exceptional.  [default: slight]", "")
    rigs: str = _option(
        "Each band's power, gain and mode, such as 144M_50W_14_ft8*10G_2W_33_cw.", ""
    )
    time: str = _same_as("time", ReachRequest)
    rx_height: str = _same_as("rx_height", ReachRequest)
    highest: bool = _highest()
    feed_loss: str = _same_as("feed_loss", ReachRequest)
    noise_figure: str = _same_as("noise_figure")
    sensitivity: str = _same_as("sensitivity")
    polarization: str = _same_as("polarization")
    units: str = _same_as("units", ReachRequest)
    tz: str = _same_as("tz", ReachRequest)

    @classmethod
    def like(cls, reach: ReachRequest, least: str = "") -> "OpeningsRequest":
        shared: dict[str, Any] = {
            name: value for name, value in vars(reach).items() if name != "radius"
        }
        shared["band"] = (reach.band or DEFAULT_BAND.name,)
        return cls(**shared, least=least)

    def as_reaches(self) -> list[ReachRequest]:
        """The map of each band."""
        own = {parse_frequency_ghz(rig.band): rig for rig in unpack_rigs(self.rigs)}
        typed = [self.band] if isinstance(self.band, str) else self.band
        names = [name for text in typed for name in _listed_bands(text) if name.strip()]
        bands = {
            parse_frequency_ghz(name): name
            for name in names or [rig.band for rig in own.values()] or USUAL_BANDS
        }
        if len(bands) > MOST_BANDS:
            raise InputError(
                f"A station may have {MOST_BANDS} bands at a time, and not {len(bands)}."
            )
        shared = {
            name: value for name, value in vars(self).items() if name not in ("least", "rigs")
        }
        reaches = []
        for ghz, band in bands.items():
            rig = own.get(ghz, TypedRig())
            mixed = {name: shared[name] or getattr(rig, name) for name in ("power", "gain", "mode")}
            reaches.append(replace(ReachRequest(**shared | mixed), band=band))
        return reaches

    @property
    def stations(self) -> tuple[TypedStation, TypedStation]:
        """This station, and the far one, which has no site."""
        pairs = [reach.stations for reach in self.as_reaches()]
        own, far = pairs[0]
        return replace(own, rigs=tuple(each.rigs[0] for each, _ in pairs)), far

    @property
    def is_default(self) -> bool:
        """Whether nothing was said of the equipment."""
        return not (self.height or any(each.power or each.gain for each in self.as_reaches()))


def _listed_bands(text: str) -> list[str]:
    """Commas part the names of bands, as in 2m,70cm; but 10,368 is one frequency."""
    parts = [part.strip() for part in text.split(",")]
    try:
        return parts if all(map(parse_band, parts)) else [text]
    except InputError:
        return [text]
