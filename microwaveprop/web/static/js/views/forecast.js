// The band conditions at one place.

import { get } from "../api.js";
import { outlookChart, profileChart } from "../charts.js";
import { defined } from "../defined.js";
import { $as, h, table } from "../dom.js";
import { REACH_KEYS, unpackRigs } from "../equipment.js";
import {
  answeredMoment,
  bandLabel,
  clock,
  distance,
  distanceUnit,
  height,
  moment,
  sentenceCase,
  span,
  tierOf,
} from "../format.js";
import { confirmedOpenings } from "../heard.js";
import { map, pin, reveal } from "../map.js";
import { badge, callout, closePanel, fillPanel, heading, note } from "../panel.js";
import { catalog, server, state, update } from "../state.js";
import { editStation, myStation } from "../station.js";
import { weekChart } from "../week.js";
import { nextOpening, openingWords, wayToPoint } from "./next_opening.js";

/** @import { View } from "../panel.js" */

const ARROWS = { improving: "↗", stable: "→", degrading: "↘" };
const [TRAPPING_N_KM, LIKELY_PCT] = [-157, 50];
const marker = L.marker([0, 0], { icon: pin(), interactive: false, keyboard: false });
const close = () => update({ place: "" });
const USUAL_BANDS = ["144M", "432M", "1296M", "10G"];
/** @type {string | undefined} */
let marked;
/** @type {{key: string, week: Api.Conditions} | undefined} */
let kept;

/** @param {Api.BandConditions} entry */
function summary(entry) {
  const range = entry.range_by_mode_km[state.mode];
  const published = range
    ? `Typical of this score: ${span(range)} ${distanceUnit()} on ${state.mode.toUpperCase()}`
    : "No range is published for this band and mode";
  const verdict = entry.viable === false ? "Not viable" : sentenceCase(entry.tier);
  return h(
    "div",
    { class: "summary" },
    badge(entry.score, "large"),
    h(
      "div",
      null,
      h("strong", null, `${verdict} on ${bandLabel(entry.band)}`),
      entry.trend && ` ${ARROWS[entry.trend]} ${entry.trend}`,
      entry.viable !== false && h("p", null, published),
      note(entry.limiting_factor, !entry.calibrated && " · band not calibrated"),
    ),
  );
}

/**
 * Describe the duct that the model's own levels show. They are too far apart to show many ducts.
 * @param {Api.BandConditions} entry
 * @param {Api.Conditions["weather"]} weather
 */
function resolvedDuct(entry, weather) {
  if (entry.duct === "none") {
    const steepest = weather.min_gradient_n_km;
    if (steepest !== null && steepest < TRAPPING_N_KM)
      return `The model's levels show a layer of ${Math.round(steepest)} N/km, too thin or weak to count as a duct.`;
    return "The model's levels show none, but they are too coarse to show every duct.";
  }
  const lowest = defined(weather.best_duct_freq_ghz);
  const frequency = lowest < 1 ? `${Math.round(lowest * 1000)} MHz` : `${lowest.toFixed(1)} GHz`;
  const heights = `${height(defined(weather.duct_base_m))} to ${height(defined(weather.duct_top_m))} above ground`;
  return (
    `The model's levels show a trapping layer at ${heights}, of ${defined(weather.duct_strength).toFixed(1)} M units. ` +
    `As they stand it holds ${frequency} and up, but real layers are often sharper.`
  );
}

/** @param {Api.BandConditions} entry @param {Api.Conditions} conditions */
function ductVerdict(entry, { weather }) {
  const chance = entry.duct_chance;
  if (chance === null)
    return callout("", "Ducts are unknown", "There is no profile of the air here.");
  const sea =
    weather.evaporation_duct_m !== null && weather.evaporation_duct_m >= 1
      ? ` Apart from that, the water has an evaporation duct of ${height(weather.evaporation_duct_m)}.`
      : "";
  return callout(
    chance >= LIKELY_PCT ? "good" : "",
    `${chance} % chance of a duct for ${bandLabel(entry.band)}`,
    resolvedDuct(entry, weather) + sea,
  );
}

/** @param {Api.Conditions} conditions */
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

/** @param {Api.BandConditions} entry @param {Api.Conditions} conditions */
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

/** @param {Api.Conditions} conditions */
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

/** @param {Api.Conditions} conditions */
function mark({ lat, lon }) {
  marker.setLatLng([lat, lon]).addTo(map);
  if (marked !== state.place) reveal([lat, lon]);
  marked = state.place;
}

/**
 * The week ahead of the present. It does not depend on the chosen hour or band, so it is kept when
 * those change.
 * @param {string} place
 * @param {AbortSignal} signal
 */
async function weekAt(place, signal) {
  const { present_version, hours = [] } = server.status ?? {};
  const key = JSON.stringify([place, present_version, hours.map((hour) => hour.version)]);
  if (kept?.key !== key) kept = { key, week: await get("conditions", { place }, signal) };
  return kept.week;
}

/** @param {Api.Conditions} conditions */
function myBands({ bands }) {
  const mine = unpackRigs(state.rigs).map((rig) => rig.band);
  const names = [...(mine.length ? mine : USUAL_BANDS), state.band];
  return bands.filter(({ band }) => names.includes(band));
}

/** @param {string} place */
function stationOffer(place) {
  if (place === myStation().qth) return null;
  return h(
    "p",
    { class: "switches" },
    h("button", { id: "make-station", onclick: () => editStation(place) }, "Make this my station"),
  );
}

/** @param {Api.Conditions} conditions */
function title({ locator }) {
  if (state.place !== state.qth) return locator;
  return `${locator} · ${state.qth === myStation().qth ? "my" : "shared"} station`;
}

/** @param {string} place @param {AbortSignal} signal */
async function build(place, signal) {
  const { time, band } = state;
  const [here, profile, ahead, confirmed] = await Promise.all([
    time ? get("conditions", { place, time }, signal) : weekAt(place, signal),
    get("profile", { place, time }, signal).catch(() => null),
    time && weekAt(place, signal).catch(() => null),
    confirmedOpenings(place, signal),
  ]);
  signal.throwIfAborted();
  const week = ahead || here;
  const [entry, outlook] = [here, week].map(({ bands }) =>
    defined(bands.find((each) => each.band === band)),
  );
  const opening = nextOpening(outlook, myBands(week));
  mark(here);
  return [
    heading(
      title(here),
      `${here.lat.toFixed(2)}, ${here.lon.toFixed(2)} · ${answeredMoment(here.valid_time)}`,
      close,
    ),
    openingWords(outlook, opening, week.outlook_from),
    weekChart(week, myBands(week), here.valid_time),
    opening && wayToPoint(place, opening),
    confirmed,
    stationOffer(place),
    h("h3", null, answeredMoment(here.valid_time)),
    ductVerdict(entry, here),
    here.notes.map((text) => callout("warn", "", text)),
    observed(here),
    h("h3", null, "W5ISP's score", h("span", null, `★ Best: ${moment(outlook.best_time)}`)),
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

/** @type {View} */
export default {
  title: "Forecast",
  follows: [...REACH_KEYS, "place", "time", "band", "zone", "status"],
  pick: (place) => update({ place }),
  close,
  leave() {
    marker.remove();
    marked = undefined;
  },
  draw() {
    if (marked !== state.place) marker.remove();
    const { place } = state;
    if (place)
      fillPanel(
        () => heading(place, "", close),
        (signal) => build(place, signal),
      );
    else closePanel();
  },
};
