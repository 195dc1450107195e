// The forecast's answer: when the station's bands open, which way, and how far.

import { keeper } from "../api.js";
import { pointing } from "../bearings.js";
import { h } from "../dom.js";
import { ms } from "../format.js";
import { keepWeek } from "../kept.js";
import { later, note, squareList } from "../panel.js";
import { state, update, weatherVersion } from "../state.js";
import { goTo } from "../timebar.js";
import { weekChart } from "../week.js";

/** @import { Query } from "../api.js" */

/** @typedef {Api.BandOpening & {band: string}} Opening */

const getOpenings = keeper("openings");

/** @param {Opening} opening @param {string} id */
function reachButton({ band, peak_time }, id) {
  function onclick() {
    update({ view: "reach", band });
    goTo(peak_time);
  }
  return h("button", { id, onclick }, "Reach map at its best →");
}

/** @param {Opening} opening */
function folded(opening) {
  const id = `${opening.band}-${ms(opening.start)}`;
  return h(
    "details",
    { class: "other-opening", id: `opening-${id}` },
    h("summary", null, opening.title, h("span", { class: "muted" }, ` · ${opening.strength}`)),
    h("p", null, opening.summary),
    squareList(opening.squares, `squares-${id}`),
    h("p", { class: "switches" }, reachButton(opening, `reach-${id}`)),
  );
}

/** @param {Api.Openings} week */
function describe(week) {
  const all = week.bands
    .flatMap(({ band, openings }) => openings.map((opening) => ({ band, ...opening })))
    .sort((a, b) => ms(a.start) - ms(b.start));
  const leading = all.find(({ band }) => band === week.leading_band);
  const others = all.filter((opening) => opening !== leading);
  const chosen = week.bands.find(({ band }) => band === state.band);
  return [
    h("p", { class: "lead", id: "next-opening" }, h("strong", null, week.title)),
    leading && pointing(leading),
    h("p", { id: "opening-summary" }, week.summary),
    week.known && weekChart(week),
    week.station_note && h("p", { class: "note", id: "station-note" }, week.station_note),
    leading && [
      squareList(leading.squares, "squares"),
      h("p", { class: "switches" }, reachButton(leading, "open-reach")),
      chosen?.openings.length === 0 && h("p", null, chosen.summary),
    ],
    others.length > 0 && [h("h3", null, "Other openings"), others.map(folded)],
    week.notes.map((text) => note(text)),
    note(
      h(
        "button",
        { class: "link", id: "how-right", onclick: () => update({ view: "scorecard" }) },
        "How often is the forecast right?",
      ),
    ),
  ];
}

/**
 * A new station's week takes seconds to compute, so this part of the panel fills itself in later.
 * @param {Query} query
 * @param {AbortSignal} signal
 */
export const openings = (query, signal) =>
  later({ id: "openings", waiting: "Working out the week…" }, signal, async () => {
    const week = await getOpenings(query, weatherVersion());
    if (!signal.aborted) keepWeek(week);
    return describe(week);
  });
