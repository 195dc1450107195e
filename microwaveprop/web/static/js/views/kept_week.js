// The station's week without a connection. The server's sentences say "now", so none is shown.

import { degrees, pointing } from "../bearings.js";
import { h, table } from "../dom.js";
import { age, distance, fullMoment, HOUR_MS, moment, ms } from "../format.js";
import { note } from "../panel.js";
import { serverNow } from "../state.js";
import { weekChart } from "../week.js";

/** @import { Kept } from "../kept.js" */

/** @typedef {Api.BandOpening & {band: string, label: string}} Opening */

/** @param {Api.Openings} week @param {Opening | undefined} opening @param {number} now */
function title({ bands }, opening, now) {
  if (!opening) {
    const isOver = bands[0].hours.every((hour) => ms(hour.end) <= now);
    return isOver ? "This forecast has run out" : "No further opening was forecast";
  }
  return ms(opening.start) > now
    ? `${opening.label} was forecast to open ${moment(opening.start)}`
    : `${opening.label} was forecast open until ${moment(opening.end)}`;
}

/** @param {Opening} opening */
function row({ label, start, end, strength, bearing_deg, magnetic_bearing_deg, reach_km }) {
  const magnetic = magnetic_bearing_deg !== null && `${degrees(magnetic_bearing_deg)} magnetic`;
  return h(
    "tr",
    null,
    h("th", { scope: "row", class: "tight" }, label, note(strength)),
    h("td", null, moment(start), note(`to ${moment(end)}`)),
    h("td", { class: "right" }, `${degrees(bearing_deg)}, ${distance(reach_km)}`, note(magnetic)),
  );
}

/** @param {Kept} kept */
export function keptWeek({ week, status }) {
  const now = serverNow();
  const left = week.bands
    .flatMap(({ band, label, openings }) => openings.map((each) => ({ band, label, ...each })))
    .filter((opening) => ms(opening.end) > now)
    .sort((a, b) => ms(a.start) - ms(b.start));
  const leading = left.find(({ band }) => band === week.leading_band) ?? left.at(0);
  const old = age((now - ms(status.time)) / HOUR_MS);
  return h(
    "div",
    { id: "kept-week" },
    h(
      "p",
      { class: "lead", id: "next-opening" },
      h("span", { class: "flag" }, `Saved ${fullMoment(status.time)}, ${old} ago`),
      h("strong", null, title(week, leading, now)),
    ),
    leading && pointing(leading),
    weekChart(week, now),
    left.length > 0 && [
      h("h3", null, "Openings as they were forecast"),
      table(["Band", "When", ">At its best"], left.map(row)),
    ],
    note("The weather may have changed since. The page catches up when the connection returns."),
  );
}
