// Can I work that station, and when?

import { get } from "../api.js";
import { bearings, degrees } from "../bearings.js";
import { defined } from "../defined.js";
import { h, table } from "../dom.js";
import { downloads } from "../downloads.js";
import { MODES, pathQuery } from "../equipment.js";
import { ANTENNA, fields, fieldsOf, HEIGHT } from "../form.js";
import { answeredMoment, distance, height } from "../format.js";
import { latLon } from "../geometry.js";
import { frame as bringIntoView, draggablePin, map } from "../map.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { BLOCKED, signed, topOf, weakerWay } from "../path_charts.js";
import { terrainChart } from "../path_profile.js";
import { catalog, state, update, weatherVersion } from "../state.js";
import { showRun } from "../status.js";
import * as extras from "./path_extras.js";

/** @import { LatLon } from "../geometry.js" */
/** @import { View } from "../panel.js" */

/** @typedef {ReturnType<typeof question>} Question */

const CLEARANCES = {
  CLEAR: "Line of sight",
  FRESNEL_PARTIAL: "In sight, with the Fresnel zone partly blocked",
  BLOCKED: "Beyond line of sight",
};
const drawn = L.layerGroup();
const pins = {
  a: draggablePin("A", (a) => update({ path: { a } })),
  b: draggablePin("B", (b) => update({ path: { b } })),
};
const crosshair = L.circleMarker([0, 0], {
  radius: 6,
  color: "#fff",
  fillColor: "#6cb8ff",
  fillOpacity: 1,
  className: "crosshair",
});
const close = () => update({ view: "forecast" });
/** @type {string | undefined} */
let framed;

const question = () => ({
  query: pathQuery(),
  wave: state.path.wave,
  scatter: state.path.scatter,
  version: weatherVersion(),
});

const MODELS = {
  forecast: "Forecast",
  p452: "ITU-R P.452",
  deygout: "Deygout",
  "knife-edge": "Knife edge",
};
const MAST = { length: HEIGHT, hint: () => height(10) };

const field = fieldsOf((/** @type {Partial<typeof state.path>} */ path) => update({ path }));
const form = h(
  "div",
  null,
  fields(
    field("a", "From A", () => pathQuery().a, { hint: "Click the map, or type" }),
    field("b", "To B", () => pathQuery().b, { hint: "Locator, town or call" }),
    field("height_a", "Antenna at A", () => pathQuery().height_a, MAST),
    field("height_b", "Antenna at B", () => pathQuery().height_b, MAST),
  ),
  h(
    "details",
    null,
    h("summary", null, "Stations and model"),
    fields(
      field("power", "Power at A", () => pathQuery().power, { hint: "Such as 2W" }),
      field("power_b", "Power at B", () => pathQuery().power_b, { hint: "The same" }),
      field("gain_a", "Gain at A", () => pathQuery().gain_a, ANTENNA),
      field("gain_b", "Gain at B", () => pathQuery().gain_b, ANTENNA),
      field("tx_mode", "Mode", () => pathQuery().mode, { choices: MODES }),
      field("noise_figure", "Noise figure", () => pathQuery().noise_figure, { hint: "dB" }),
      field("foliage", "Foliage", () => pathQuery().foliage, { length: HEIGHT, hint: "0" }),
      field("model", "Model", () => pathQuery().model || "forecast", { choices: MODELS }),
      field("k", "k-factor", () => pathQuery().k, { hint: "From the weather" }),
    ),
  ),
);
const frame = () => [heading("Path", "Can I work that station, and when?", close), form];

/** @param {Api.Radio} radio */
function frequency({ frequency_ghz: ghz }) {
  return ghz < 10 ? `${Number((1000 * ghz).toFixed(3))} MHz` : `${ghz} GHz`;
}

/** @param {Api.PathResult} path */
function aim({
  bearing_deg,
  back_bearing_deg,
  magnetic_bearing_deg,
  magnetic_back_bearing_deg: back,
}) {
  const magnetic = back == null ? "" : `, ${degrees(back, 1)} magnetic`;
  return [
    bearings(defined(bearing_deg), magnetic_bearing_deg, 1),
    h(
      "p",
      { class: "note back" },
      `B points back at ${degrees(defined(back_bearing_deg), 1)} true${magnetic}.`,
    ),
  ];
}

/** @param {Api.PathResult} path */
function drawOnMap({ a, b, profile }) {
  /**
   * The point on the copy of the world nearest to A, so that a path across 180° stays whole.
   * @param {Api.End | Api.ProfilePoint} point
   * @returns {LatLon}
   */
  function where(point) {
    const [lat, lon] = latLon(point);
    return [lat, lon + 360 * Math.round((defined(a.lon) - lon) / 360)];
  }
  drawn.clearLayers().addTo(map);
  L.polyline(profile.map(where), { color: "#0b1220", weight: 8, interactive: false }).addTo(drawn);
  /** @param {Api.ProfilePoint} point */
  const blocked = (point) => topOf(point) > point.line_m;
  for (let start = 0, end = 1; end < profile.length; end++) {
    if (end < profile.length - 1 && blocked(profile[end]) === blocked(profile[start])) continue;
    /** @type {L.PolylineOptions} */
    const style = blocked(profile[start])
      ? { color: BLOCKED, dashArray: "7 4", lineCap: "butt" }
      : { color: "#fff" };
    L.polyline(profile.slice(start, end + 1).map(where), {
      ...style,
      weight: 4,
      interactive: false,
    }).addTo(drawn);
    start = end;
  }
  pins.a.setLatLng(where(a)).addTo(map);
  pins.b.setLatLng(where(b)).addTo(map);
  const ends = `${a.lat},${a.lon} ${b.lat},${b.lon}`;
  if (framed !== ends) bringIntoView(L.latLngBounds(profile.map(where)));
  framed = ends;
}

/** @param {Api.PathResult} path */
function terrainNote({ clearance, k, worst_obstacle: worst }) {
  return note(
    `${CLEARANCES[clearance]} at k = ${k.toFixed(2)}: the worst point, at ${distance(worst.distance_km, 1)}, is ` +
      `${height(Math.abs(worst.clearance_m))} ${worst.clearance_m < 0 ? "above" : "below"} the line.`,
  );
}

/** @param {Api.PathResult} path */
function verdict({ margin_db, closed_by_rain, verdict: words, headline }) {
  const colour = margin_db >= 10 ? "var(--strong-signal)" : "var(--weak-signal)";
  return h(
    "div",
    { class: "summary", id: "verdict" },
    h(
      "span",
      { class: "badge large", style: { background: margin_db >= 0 ? colour : BLOCKED } },
      closed_by_rain ? "Rain" : signed(margin_db, 0),
    ),
    h("div", null, h("strong", null, words), h("p", null, headline)),
  );
}

/** @param {Api.PathResult} path */
function budget({ radio, loss_db, received_dbm, margin_db, reverse_margin_db }) {
  /** @typedef {[name: string, value: number, unit: string]} Row */
  /** @type {Row[]} */
  const losses = Object.entries(loss_db)
    .filter(([name]) => name !== "total")
    .map(([name, db]) => [catalog().losses[name], -db, "dB"]);
  /** @type {Row[]} */
  const rows = [
    ["Transmitter", radio.power_dbm, "dBm"],
    ["Antenna at A, less its feed", radio.gain_a_dbi - radio.feed_loss_a_db, "dB"],
    ...losses,
    [
      "Antenna at B, less its feed",
      radio.gain_b_dbi - radio.feed_loss_b_db - radio.other_loss_db,
      "dB",
    ],
    ["Received", received_dbm, "dBm"],
    ["Sensitivity", radio.sensitivity_dbm, "dBm"],
    ["Margin from A to B", margin_db, "dB"],
  ];
  if (reverse_margin_db != null) rows.push(["Margin from B to A", reverse_margin_db, "dB"]);
  return table(
    [],
    rows.map(([name, value, unit]) =>
      h(
        "tr",
        null,
        h("th", { scope: "row" }, name),
        h("td", { class: "right" }, signed(value)),
        h("td", { class: "muted" }, unit),
      ),
    ),
  );
}

/** @param {Question} question @param {AbortSignal} signal */
async function build({ query, wave, scatter }, signal) {
  const result = await get("path", { ...query, timeline: "false" }, signal);
  const { availability, climate, weather } = result;
  drawOnMap(result);
  showRun(weather, signal);
  extras.clearScatter();
  /** @param {Api.ProfilePoint | null} point */
  const follow = (point) =>
    point ? crosshair.setLatLng(latLon(point)).addTo(map) : crosshair.remove();
  return [
    heading(
      `${distance(result.distance_km, 1)} on ${frequency(result.radio)}`,
      `${result.a.name} to ${result.b.name}${weather ? ` · ${answeredMoment(weather.valid_time)}` : ""}`,
      close,
    ),
    verdict(weakerWay(result)),
    aim(result),
    result.advice.length > 0 && callout("", "", result.advice.join(" ")),
    weather && extras.timeline(weather.valid_time, query, signal),
    form,
    terrainChart(result, follow),
    terrainNote(result),
    result.notes.map((text) => callout("", "", text)),
    extras.switches(),
    scatter && extras.scatter({ ...query, time: "" }, signal),
    wave && extras.wave(query, signal),
    h("h3", null, "Budget"),
    budget(result),
    result.score !== null && note(`W5ISP's ten-factor score along the path is ${result.score}.`),
    climate.length > 0 &&
      note(
        "Clear-air climate, not this hour's odds: ",
        climate
          .map((each) => `${signed(each.margin_db)} dB for ${each.percent_of_time} %`)
          .join(" and "),
        " of the time.",
      ),
    availability &&
      note(`Against multipath it is up ${availability.percent.toFixed(4)} % of the year.`),
    downloads("path", query, { png: "Chart", xlsx: "Workbook", csv: "Profile" }),
  ];
}

function clear() {
  for (const layer of [drawn, crosshair]) layer.remove();
  extras.clearScatter();
}

function leave() {
  clear();
  for (const each of Object.values(pins)) each.remove();
}

/** Ask for the end that is missing. @param {string} a @param {AbortSignal} signal */
async function prompt(a, signal) {
  leave();
  if (a) pins.a.setLatLng(latLon(await get("place", { q: a }, signal))).addTo(map);
  const words = `Click the map to place ${a ? "B" : "A"}. Both markers can be dragged.`;
  return [frame(), callout("", "", words)];
}

/** @type {View<Question>} */
export default {
  title: "Path",
  question,
  pick: (place) => update({ path: pathQuery().a ? { b: place } : { a: place } }),
  close,
  leave,
  draw(asked) {
    const { a, b } = asked.query;
    fillPanel(frame, (signal) => (a && b ? build(asked, signal) : prompt(a, signal)), clear);
  },
};
