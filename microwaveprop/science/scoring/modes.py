"""The modes of operating, and what the digital ones need to decode."""

from enum import StrEnum
from typing import NamedTuple

REFERENCE_HZ = 2500
_DOPPLER_HZ_PER_GHZ = 1e9 / 299_792_458  # of a path whose length changes by 1 m/s


class Mode(StrEnum):
    CW = "cw"
    SSB = "ssb"
    FM = "fm"
    FT8 = "ft8"
    Q65 = "q65"
    WSPR = "wspr"


class Digital(NamedTuple):
    name: str
    threshold_db: float  # the SNR in REFERENCE_HZ at which half of the messages decode
    tone_spacing_hz: float
    instead: str

    def doppler_note(self, frequency_ghz: float) -> str | None:
        """A warning if air moving at 1 m/s would spread the signal over a tone: a rule of thumb."""
        if frequency_ghz * _DOPPLER_HZ_PER_GHZ <= self.tone_spacing_hz:
            return None
        return (
            f"The tones of {self.name} are {self.tone_spacing_hz:.1f} Hz apart, and on this band "
            f"Doppler spread or drift can cost it decodes that the margin promises; {self.instead}."
        )


# WSJT-X User Guide, "Protocol Specifications", the table "Parameters of Slow Modes".
DIGITAL: dict[str, Digital] = {
    Mode.FT8: Digital("FT8", -21, 6.25, "a wide submode of Q65 suits it better"),
    Mode.Q65: Digital("Q65-60A", -27.6, 1.667, "use a wider submode, which needs more signal"),
    Mode.WSPR: Digital("WSPR", -31, 1.465, "a wide submode of Q65 suits it better"),
}
