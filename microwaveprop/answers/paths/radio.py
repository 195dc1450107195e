"""The budget of one rig heard by another, before the path takes its share."""

from pydantic import BaseModel

from microwaveprop.answers.paths.request import TwoStations
from microwaveprop.answers.stations.antennas import DIPOLE_DBI
from microwaveprop.answers.stations.rig import Rig, parse_rig
from microwaveprop.base.quantities import quantity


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
    notes: list[str] = []  # on the antennas and the mode

    @classmethod
    def between(cls, sender: Rig, receiver: Rig, other_loss_db: float = 0) -> "Radio":
        eirp_dbm = sender.power_dbm - sender.feed_loss_db + sender.gain_dbi
        return cls(
            frequency_ghz=sender.frequency_ghz,
            vertical=sender.vertical,
            power_dbm=sender.power_dbm,
            feed_loss_a_db=sender.feed_loss_db,
            gain_a_dbi=sender.gain_dbi,
            eirp_dbm=round(eirp_dbm, 2),
            erp_w=float(f"{10 ** ((eirp_dbm - DIPOLE_DBI - 30) / 10):.4g}"),
            gain_b_dbi=receiver.gain_dbi,
            feed_loss_b_db=receiver.feed_loss_db,
            other_loss_db=other_loss_db,
            sensitivity_dbm=receiver.sensitivity_dbm,
            beamwidth_a_deg=sender.beamwidth_deg,
            beamwidth_b_deg=receiver.beamwidth_deg,
            notes=list(dict.fromkeys(sender.notes + receiver.notes)),
        )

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


def parse_other_loss_db(text: str) -> float:
    return quantity(text or "0", "other loss", {}, -60, 200, "dB")


def parse_radio(request: TwoStations) -> Radio:
    sender, receiver = (parse_rig(station.rigs[0]) for station in request.stations)
    return Radio.between(sender, receiver, parse_other_loss_db(request.other_loss))
