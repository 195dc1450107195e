// The band conditions at one place.

import { get, keeper } from "../api.js";
import { outlookChart, profileChart } from "../charts.js";
import { $as, h, table } from "../dom.js";
import { bandsOf, openingsQuery } from "../equipment.js";
import {
  answeredMoment,
  bandLabel,
  clock,
  distance,
  distanceUnit,
  moment,
  sentenceCase,
  span,
  tierOf,
  wording,
} from "../format.js";
import { heardNearby } from "../heard.js";
import { keptForecast, showsMyStation } from "../kept.js";
import { map, pin, reveal } from "../map.js";
import { badge, callout, closePanel, fillPanel, heading, note } from "../panel.js";
import { catalog, server, state, update, weatherVersion } from "../state.js";
import { editStation, myStation, returnToMyStation, showsSharedStation } from "../station.js";
import { showRun } from "../status.js";
import { keptWeek } from "./kept_week.js";
import { openings } from "./openings.js";

/** @import { Kept } from "../kept.js" */
/** @import { View } from "../panel.js" */

const ARROWS = { improving: "↗", stable: "→", degrading: "↘" };
const marker = L.marker([0, 0], { icon: pin(), interactive: false, keyboard: false });
const close = () => update({ place: "" });
/** @type {string | undefined} */
let marked;
const getAhead = keeper("conditions");

/** @param {Api.BandConditions} entry */
function summary(entry) {
  const range = entry.range_by_mode_km[state.mode];
  const published = range
    ? `Typical of this score: ${span(range)} ${distanceUnit()} on ${state.mode.toUpperCase()}`
    : "No range is published for this band and mode";
  const verdict = entry.viable === false ? "Unsuitable" : sentenceCase(entry.tier);
  return h(
    "div",
    { class: "summary" },
    badge(entry.score, "large"),
    h(
      "div",
      null,
      h("strong", null, `${verdict} weather for ${bandLabel(entry.band)}`),
      entry.trend && ` ${ARROWS[entry.trend]} ${entry.trend}`,
      entry.viable !== false && h("p", null, published),
      note(entry.limiting_factor, !entry.calibrated && " · band not calibrated"),
    ),
  );
}

/** @param {Api.StationConditions} conditions */
function observed({ observations, station, link_boost }) {
  /** @param {Api.Observed} observed */
  const name = ({ source, count }) =>
    ({ rtma: "RTMA", nexrad: "radar", asos: `${count} stations`, snmp: "links" })[source];
  return [
    link_boost > 0 &&
      callout("good", "", `Commercial links nearby are fading, which adds ${link_boost} points.`),
    observations.length > 0 &&
      note(
        `Observed: ${observations.map((each) => `${name(each)} ${clock(each.time)}`).join(", ")}.`,
      ),
    station &&
      note(
        `Nearest station ${station.station}, ${distance(station.distance_km)}, ${clock(station.time)}: `,
        `${Math.round(station.temperature_c)} °C, dewpoint ${Math.round(station.dewpoint_c)} °C.`,
      ),
  ];
}

/** @param {Api.BandConditions} entry @param {Api.StationConditions} conditions */
function factorTable(entry, { factor_values }) {
  return table(
    ["Factor", "Weather", "Rating", ">Score", ">Weight"],
    Object.entries(entry.factors).map(([name, score]) =>
      h(
        "tr",
        null,
        h(
          "th",
          { scope: "row" },
          catalog().factors[name],
          name === entry.limiting_factor_name && h("span", { title: "The limiting factor" }, " ▼"),
        ),
        h("td", { class: "muted" }, factor_values[name] ?? "missing"),
        h(
          "td",
          null,
          factor_values[name] &&
            h(
              "div",
              { class: "meter" },
              h("div", { style: { width: `${score}%`, background: tierOf(score).colour } }),
            ),
        ),
        h("td", { class: "right" }, score),
        h("td", { class: "right muted" }, `${Math.round(entry.weights[name] * 100)} %`),
      ),
    ),
  );
}

/** @param {Api.StationConditions} conditions */
function bandTable({ bands }) {
  return table(
    ["Band", ">Duct", "Score", `>${distanceUnit()}`, "Limited by"],
    bands.map((entry) =>
      h(
        "tr",
        { class: entry.band === state.band && "chosen" },
        h(
          "th",
          { scope: "row" },
          h(
            "button",
            { id: `band-${entry.band}`, onclick: () => update({ band: entry.band }) },
            bandLabel(entry.band),
            !entry.calibrated && "*",
          ),
        ),
        h(
          "td",
          { class: "right" },
          entry.duct_chance === null ? "–" : `${entry.duct_chance}\u00a0%`,
        ),
        h(
          "td",
          { class: "tight" },
          badge(entry.score),
          entry.trend &&
            h(
              "span",
              { role: "img", "aria-label": entry.trend, title: entry.trend },
              ` ${ARROWS[entry.trend]}`,
            ),
        ),
        h(
          "td",
          { class: "right" },
          entry.viable === false ? "not viable" : span(entry.range_by_mode_km[state.mode]),
        ),
        h("td", { class: "muted" }, entry.limiting_factor),
      ),
    ),
  );
}

const modePicker = () =>
  h(
    "select",
    {
      id: "mode",
      "aria-label": "Mode for the ranges",
      onchange: () => update({ mode: $as(HTMLSelectElement, "#mode").value }),
    },
    [...new Set(["cw", "ssb", "fm", state.mode])].map((mode) =>
      h("option", { value: mode, selected: mode === state.mode }, mode.toUpperCase()),
    ),
  );

/** @param {{lat: number, lon: number}} place */
function mark({ lat, lon }) {
  marker.setLatLng([lat, lon]).addTo(map);
  if (marked !== state.place) reveal([lat, lon]);
  marked = state.place;
}

/** @param {string} place */
function stationOffer(place) {
  const { qth } = myStation();
  const offers = [
    place !== qth &&
      h(
        "button",
        { id: "make-station", onclick: () => editStation(place) },
        "Make this my station",
      ),
    qth &&
      showsSharedStation() &&
      h("button", { id: "own-station", onclick: returnToMyStation }, "Use my own equipment"),
  ];
  return offers.some(Boolean) && h("p", { class: "switches" }, offers);
}

/** @param {{locator: string}} place */
function title({ locator }) {
  if (showsSharedStation()) return `${locator} · shared station`;
  return state.place === state.station.qth ? `${locator} · my station` : locator;
}

const question = () => ({
  place: state.place,
  time: state.time,
  band: state.band,
  mode: state.mode,
  station: openingsQuery(state.place, state.station, bandsOf(state.station, state.band)),
  isShared: showsSharedStation(),
  qth: state.station.qth,
  version: weatherVersion(),
  // Without a connection, the kept week is drawn again each minute, so that it ages.
  offlineMinute: server.lost && showsMyStation() && Math.floor(Date.now() / 60_000),
  expired: server.expired,
});

/** @typedef {ReturnType<typeof question>} Question */

/** @param {Question} question @param {AbortSignal} signal */
async function build({ place, time, band, station, version }, signal) {
  const week = openings(station, signal);
  const query = { place, ...wording() };
  const ahead = getAhead({ ...query, band }, version);
  // The server words the duct for one band only, and the table needs them all.
  const [here, overhead, present] = await Promise.all([
    get("conditions", { ...query, time }, signal),
    time ? get("conditions", { ...query, band, time }, signal) : ahead,
    ahead.catch(() => null),
  ]);
  const point = `${here.lat},${here.lon}`;
  const [profile, confirmed] = await Promise.all([
    get("profile", { place: point, time }, signal).catch(() => null),
    heardNearby(point, signal),
  ]);
  signal.throwIfAborted();
  const [entry, outlook] = [overhead, present ?? overhead].map(({ bands }) => bands[0]);
  mark(here);
  showRun(here, signal);
  return [
    heading(
      title(here),
      `${here.lat.toFixed(2)}, ${here.lon.toFixed(2)} · ${answeredMoment(here.valid_time)}`,
      close,
    ),
    week,
    confirmed,
    stationOffer(place),
    h("h3", null, "Duct overhead", h("span", null, answeredMoment(here.valid_time))),
    callout("", "", overhead.duct_summary),
    h("p", { id: "duct-overhead" }, overhead.opening_summary),
    here.notes.map((text) => callout("warn", "", text)),
    observed(here),
    h("h3", null, "W5ISP's score", h("span", null, `★ Best: ${moment(outlook.best_time)}`)),
    h(
      "p",
      { class: "note", id: "score-meaning" },
      "This is W5ISP's rating of the weather here. It does not say whether a band is open.",
    ),
    summary(entry),
    outlookChart(outlook, here.valid_time),
    note(
      "The shading fades with confidence, which is a convention and not a measured probability.",
    ),
    h("h3", null, "All bands", modePicker()),
    bandTable(here),
    note(
      "Duct: the chance of one that carries the band. The distances are those of the score's tier, not a forecast for a path. * Score not calibrated against contacts.",
    ),
    h("h3", null, `Factors on ${bandLabel(band)}`),
    factorTable(entry, here),
    profile &&
      profile.profile.length > 1 && [
        h("h3", null, "Refractivity profile"),
        profileChart(profile),
        note("Signals are trapped where the line leans to the left."),
      ],
  ];
}

/** @param {Kept} kept */
function showKept(kept) {
  const frame = () => heading(title(kept.week), "", close);
  fillPanel(frame, async () => [frame(), keptWeek(kept)]);
  mark(kept.week);
}

/** @type {View<Question>} */
export default {
  title: "Forecast",
  question,
  pick: (place) => update({ place }),
  close,
  leave() {
    marker.remove();
    marked = undefined;
  },
  draw(asked) {
    if (marked !== state.place) marker.remove();
    const { place } = asked;
    const kept = asked.offlineMinute && keptForecast();
    if (kept) showKept(kept);
    else if (place)
      fillPanel(
        () => heading(place, "", close),
        (signal) => build(asked, signal),
      );
    else closePanel();
  },
};
