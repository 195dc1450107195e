// Where can a station like mine be worked, and which way do I point?

import { get } from "../api.js";
import { degrees, pointing } from "../bearings.js";
import { $, h, table } from "../dom.js";
import { downloads } from "../downloads.js";
import { MODES, reachQuery } from "../equipment.js";
import { ANTENNA, DISTANCE, fields, fieldsOf, HEIGHT } from "../form.js";
import { answeredMoment, bandLabel, distance, height } from "../format.js";
import { latLon } from "../geometry.js";
import { frame as bringIntoView, draggablePin, map } from "../map.js";
import { callout, fillPanel, heading, note, squareList } from "../panel.js";
import { boundsOf, clearReach, drawReach } from "../reach_layer.js";
import { state, update, weatherVersion } from "../state.js";
import { DEFAULTS } from "../state_shape.js";
import { showRun } from "../status.js";

/** @import { View } from "../panel.js" */

const marker = draggablePin("▲", (place) => update({ place }));
const close = () => update({ view: "forecast" });
const question = () => ({ query: reachQuery(), version: weatherVersion() });
const isPlaying = () => $("#play").getAttribute("aria-label") === "Pause";
/** @type {string | undefined} */
let framed;

const placeField = fieldsOf((/** @type {{place?: string}} */ changes) => update(changes));
const field = fieldsOf((/** @type {Partial<typeof state.reach>} */ reach) => update({ reach }));
const form = fields(
  placeField("place", "From", () => reachQuery().place, { hint: "Click the map, or type" }),
  field("reach_radius", "Radius", () => reachQuery().radius, {
    length: DISTANCE,
    hint: () => distance(1000),
  }),
  field("height", "My antenna", () => reachQuery().height, {
    length: HEIGHT,
    hint: () => height(10),
  }),
  field("far_height", "Their antenna", () => reachQuery().rx_height, {
    length: HEIGHT,
    hint: "The same",
  }),
  field("power", "Power", () => reachQuery().power, { hint: "Typical" }),
  field("gain", "Gain", () => reachQuery().gain, ANTENNA),
  field("tx_mode", "Mode", () => reachQuery().mode, { choices: MODES }),
);
const frame = () => [heading("Reach", "Where can a station like mine be worked?", close), form];

/** @param {Api.Sector[]} sectors */
const sectorTable = (sectors) =>
  table(
    ["True", "Magnetic", ">Reach", ">Usually"],
    sectors.map((sector) =>
      h(
        "tr",
        null,
        h("th", { scope: "row" }, degrees(sector.bearing_deg)),
        h(
          "td",
          null,
          sector.magnetic_bearing_deg === null ? "–" : degrees(sector.magnetic_bearing_deg),
        ),
        h("td", { class: "right" }, distance(sector.reach_km)),
        h("td", { class: "right" }, distance(sector.usual_reach_km)),
      ),
    ),
  );

/** @param {Api.Reach} reach */
function assumed({ radio, site, rx_height_m }) {
  const watts = Number((10 ** (radio.power_dbm / 10 - 3)).toPrecision(3));
  return note(
    `Both ends have ${watts} W and ${radio.gain_a_dbi.toFixed(0)} dBi. `,
    `Your antenna is ${height(site.height_m)} up, and theirs ${height(rx_height_m)}.`,
  );
}

/** @param {ReturnType<typeof reachQuery>} query @param {AbortSignal} signal */
async function build(query, signal) {
  const reach = await get("reach", { ...query, best_hours: String(!isPlaying()) }, signal);
  const { sectors } = reach;
  drawReach(reach);
  showRun(reach.weather, signal);
  marker.setLatLng(latLon(reach.site)).addTo(map);
  if (framed !== `${query.place} ${query.radius}`) bringIntoView(boundsOf(reach));
  framed = `${query.place} ${query.radius}`;
  return [
    heading(
      `Reach on ${bandLabel(reach.band)}`,
      `From ${reach.place} · ${answeredMoment(reach.valid_time)}`,
      close,
    ),
    sectors.length > 0 && pointing(sectors[0], reach.radius_km),
    h("p", { class: "lead", id: "reach-summary" }, reach.summary),
    squareList([...new Set(sectors.flatMap((sector) => sector.squares))], "squares"),
    note("Click the map for the path to that point. Drag ▲ to move the station."),
    sectors.length > 1 && [h("h3", null, "Every direction"), sectorTable(sectors)],
    h("h3", null, "Stations"),
    form,
    assumed(reach),
    reach.notes.map((text) => note(text)),
    downloads("reach", query, { png: "Map", tif: "GeoTIFF", geojson: "GeoJSON", kmz: "KMZ" }),
  ];
}

/**
 * Open the path to a point, with the reach's equipment and model so that their figures agree.
 * @param {string} b
 */
function openPath(b) {
  const { height, far_height, power, gain, tx_mode } = state.reach;
  const ends = { a: reachQuery().place, b, height_a: height, height_b: far_height || height };
  const rigs = { power, gain_a: gain, gain_b: gain, tx_mode };
  update({ view: "path", path: { ...DEFAULTS.path, ...ends, ...rigs } });
}

function clear() {
  clearReach();
  marker.remove();
}

/** @type {View<ReturnType<typeof question>>} */
export default {
  title: "Reach",
  question,
  pick: (place) => (reachQuery().place ? openPath(place) : update({ place })),
  close,
  leave() {
    clear();
    framed = undefined;
  },
  draw({ query }) {
    if (query.place) return fillPanel(frame, (signal) => build(query, signal), clear);
    clear();
    fillPanel(frame, async () => [
      frame(),
      callout("", "", "Click the map to place your station."),
    ]);
  },
};
