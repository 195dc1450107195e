import pytest

from microwaveprop.answers.paths.radio import parse_radio
from microwaveprop.answers.paths.request import TwoStations


# The noise in 2,500 Hz is -140 dBm, and the thresholds are the WSJT-X User Guide's.
@pytest.mark.parametrize(("mode", "dbm"), [("FT8", -161), ("q65", -167.6), ("wspr", -171)])
def test_a_digital_mode_hears_down_to_its_threshold(mode, dbm):
    radio = parse_radio(TwoStations(band="144M", mode=mode, noise_figure="0"))
    assert radio.sensitivity_dbm == pytest.approx(dbm, abs=0.05)
    assert radio.notes == []
    (note,) = parse_radio(TwoStations(band="10G", mode=mode)).notes
    assert "Doppler spread" in note
