"""From one hour's losses to its margins and its chance."""

from microwaveprop.answers.paths.ducting import Ducting
from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.replies import Mechanism, Signal
from microwaveprop.answers.paths.verdict import closed_by_rain, success_pct


def signal_of(
    link: Link,
    loss_db: dict[str, float],
    usual_margin_db: float,
    mechanism: Mechanism,
    ducting: Ducting | None,
    both_ways: bool,
) -> Signal:
    margin_db = link.radio.margin_db(loss_db["total"])
    low_db, high_db, clear_db = margin_db, margin_db, None
    if ducting:
        low_db, high_db, clear_db = (
            round(margin_db + ducting.total_db - other_db, 2)
            for other_db in (ducting.low_db, ducting.high_db, ducting.clear_db)
        )
    # A contact needs both ways, so the weaker decides.
    weaker_db = [round(db + min(link.reverse_db, 0), 2) for db in (low_db, margin_db, high_db)]
    return Signal(
        margin_db=margin_db,
        margin_low_db=low_db,
        margin_high_db=high_db,
        usual_margin_db=usual_margin_db,
        mechanism=mechanism,
        success_pct=success_pct(*weaker_db),
        closed_by_rain=closed_by_rain(weaker_db[1], loss_db["rain"]),
        reverse_margin_db=round(margin_db + link.reverse_db, 2) if both_ways else None,
        clear_horizon_margin_db=clear_db,
    )
