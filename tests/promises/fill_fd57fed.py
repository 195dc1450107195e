"""A script with which release fd57fed fills a data folder. Its imports are that release's."""

from pathlib import Path

from filling import fill
from scene import ABROAD, CYCLE, ENDS, FAR_END, NOW, PLACE, WORLD_LEAD_H

from microwaveprop import api
from microwaveprop.alerts.adding import add_watch
from microwaveprop.alerts.watching import check_watches
from microwaveprop.demo.cycles import write_cycle
from microwaveprop.demo.signals import Pair, planted
from microwaveprop.forecast.cycle import run_hours
from microwaveprop.forecast.parallel import open_pool
from microwaveprop.models.gfs import GFS
from microwaveprop.models.hrrr import HRRR
from microwaveprop.runtime import Runtime
from microwaveprop.signals import monitors
from microwaveprop.signals.intake import take_in
from microwaveprop.signals.keeping import keep_issued
from microwaveprop.signals.reports import read_reports
from microwaveprop.store import downloads, path_forecasts, reports, signals
from microwaveprop.times import HOUR, MINUTE
from microwaveprop.transport import meter

SPOTS = f"""time,band,frequency,tx_sign,tx_loc,rx_sign,rx_loc,snr
{CYCLE:%F %T},144,144490500,K5WSP,EM12ov,W5WSP,EL29gp,-17
"""


def store_hours(settings, database):
    write_cycle(settings, HRRR, CYCLE)
    write_cycle(settings, GFS, CYCLE, leads=[WORLD_LEAD_H])
    hours = ((HRRR, 0, True), (HRRR, 1, False), (GFS, WORLD_LEAD_H, False))
    with open_pool(settings) as pool:
        for model, lead_h, by_hand in hours:
            assert not run_hours(settings, database, pool, model, CYCLE, [lead_h], by_hand).failures
    meter.add({"gfs": 28_000_000})  # reading a folder counts as no download
    downloads.save(database)


def store_reports(_, database):
    """A regular pair that falls silent while both its ends are on the air, and a long path now."""
    heard = [(days * 24, "K5AA,EM12ov,W5BB,EM10dh") for days in (2, 3, 4)]
    heard += [(2, "K5AA,EM12ov,N5CC,EM13qc"), (2, "N5CC,EM13qc,W5BB,EM10dh")]
    heard += [(0, "K5AA,EM12ov,W5DD,EL49xw")]
    lines = ["t,band,freq_hz,mode,tx,tx_loc,rx,rx_loc,snr"]
    for ago_h, ends in heard:
        lines.append(f"{(CYCLE - ago_h * HOUR).timestamp():.0f},2m,144174000,FT8,{ends},-12")
    text = "\n".join(lines)
    Path("reports.csv").write_text(text)
    with database.writing() as tx:
        reports.note_listening(tx, CYCLE - 5 * HOUR, NOW)
        for each in (text, SPOTS):
            assert not take_in(tx, read_reports(each, "The reports", set())).left_out


def store_monitor(_, database):
    """Its beacon was silent two hours ago, and heard an hour ago."""
    ends = ("W5BCN/B", FAR_END, "K5RX", PLACE)
    added = monitors.add_monitor(database, *ends, "10G", "60", "30ft", "2W")
    Path("token").write_text(added.token)
    minutes = [
        monitors.Measurement(
            measured_at=CYCLE - ago_h * HOUR + minute * MINUTE,
            gain_db=20,
            snr_avg_db=5 + minute,
            signal_active_fraction=active,
        )
        for ago_h, active in ((2, 0), (1, 1))
        for minute in range(3)
    ]
    monitors.store_measurements(database, added.id, minutes)


def store_record(settings, database):
    """The monitor's forecast as the job keeps it, and enough made-up weeks to be judged."""
    assert keep_issued(Runtime(settings), database)
    hours, forecasts = planted([Pair("144M", "EM25hr", "EM13qc")], CYCLE - 48 * HOUR, weeks=12)
    with database.writing() as tx:
        signals.save_pair_hours(tx, hours)
        path_forecasts.keep(tx, [row for row in forecasts if row["lead_h"] == 24])


def store_watches(settings, database):
    """The thresholds are so low that every watch has an opening, whatever the path model."""
    runtime = Runtime(settings)
    wanted = {
        "Home": (api.PathRequest(PLACE), {"threshold": "1"}),
        "Ducts": (api.PathRequest(ABROAD, band="24G"), {"threshold": "1", "layer": "duct_chance"}),
        "Over the hills": (api.PathRequest(*ENDS, power="2W"), {"threshold": "-100"}),
        "By P.452": (api.PathRequest(*ENDS, model="p452"), {"threshold": "-100"}),
        "Around": (api.PathRequest(PLACE, band="144M", power="100W"), {"reach": "50"}),
    }
    for name, (request, options) in wanted.items():
        add_watch(runtime, database, request, name=name, **options)
    assert check_watches(runtime, database) == len(wanted)


if __name__ == "__main__":
    fill(store_hours, store_reports, store_monitor, store_record, store_watches)
