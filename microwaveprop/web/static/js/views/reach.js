// Where can a station like mine be worked, and which way do I point?

import { get } from "../api.js";
import { degrees, pointing } from "../bearings.js";
import { $, h, table } from "../dom.js";
import { MODES, modeFor, REACH_KEYS, reachQuery, rigFor } from "../equipment.js";
import { DISTANCE, downloads, field, fields, HEIGHT } from "../form.js";
import { answeredMoment, bandLabel, distance, height } from "../format.js";
import { latLon } from "../geometry.js";
import { frame as bringIntoView, draggablePin, map } from "../map.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { boundsOf, clearReach, drawReach } from "../reach_layer.js";
import { state, update } from "../state.js";

/** @import { View } from "../panel.js" */

const marker = draggablePin("▲", "place");
const close = () => update({ view: "forecast" });
const origin = () => state.place || state.qth;
const isPlaying = () => $("#play").getAttribute("aria-label") === "Pause";
/** @type {string | undefined} */
let framed;

const form = fields(
  field("place", "From", "Click the map, or type", { otherwise: () => state.qth }),
  field("reach_radius", "Radius", "1000 km", { length: DISTANCE }),
  field("height", "My antenna", "10 m", { length: HEIGHT, otherwise: () => state.mast }),
  field("far_height", "Their antenna", "The same", { length: HEIGHT }),
  field("power", "Power", "Typical", { otherwise: () => rigFor().power }),
  field("gain", "Gain", "17dBi or 60cm", { otherwise: () => rigFor().gain }),
  field("tx_mode", "Mode", "", { choices: MODES, otherwise: modeFor }),
);
const frame = () => [heading("Reach", "Where can a station like mine be worked?", close), form];

/** @param {Api.Sector[]} sectors */
const sectorTable = (sectors) =>
  table(
    ["True", "Magnetic", ">Reach", ">Usually", "Squares"],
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
        h("td", { class: "muted" }, sector.squares.join(", ")),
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

/** @param {AbortSignal} signal */
async function build(signal) {
  const query = reachQuery(origin(), state.band, state.time);
  const reach = await get("reach", { ...query, best_hours: String(!isPlaying()) }, signal);
  const { sectors } = reach;
  drawReach(reach);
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
  const { height: mine = "", far_height: theirs, gain = "" } = state;
  update({
    view: "path",
    a: origin(),
    b,
    height_a: mine,
    height_b: theirs || mine,
    gain_a: gain,
    gain_b: gain,
    model: "",
    k: "",
    foliage: "",
    noise_figure: "",
  });
}

function clear() {
  clearReach();
  marker.remove();
}

/** @type {View} */
export default {
  title: "Reach",
  follows: [...REACH_KEYS, "place", "band", "time", "zone", "status"],
  pick: (place) => (origin() ? openPath(place) : update({ place })),
  close,
  leave() {
    clear();
    framed = undefined;
  },
  draw() {
    fillPanel(frame, async (signal) => {
      try {
        if (origin()) return await build(signal);
      } catch (error) {
        if (!signal.aborted) clear();
        throw error;
      }
      clear();
      return [frame(), callout("", "", "Click the map to place your station.")];
    });
  },
};
