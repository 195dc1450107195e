// What a site can see, and its horizon.

import { address, get, getPicture } from "../api.js";
import { chart, line, text } from "../charts.js";
import { h, svg } from "../dom.js";
import { downloads } from "../downloads.js";
import { DISTANCE, fields, fieldsOf, HEIGHT } from "../form.js";
import { distance, distanceUnit, height, inDistanceUnit, wording } from "../format.js";
import { latLon } from "../geometry.js";
import { frame as bringIntoView, draggablePin, map } from "../map.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { roundValues, scale } from "../scales.js";
import { state, update } from "../state.js";

/** @import { View } from "../panel.js" */

/** @typedef {ReturnType<typeof question>} Question */

const drawn = L.layerGroup();
const marker = draggablePin("▲", (site) => update({ coverage: { site } }));
const close = () => update({ view: "forecast" });
/** @type {string | undefined} */
let framed;

function coverageQuery() {
  const { site, height, ...rest } = state.coverage;
  const { qth, mast } = state.station;
  return { place: site || qth, height: height || mast, ...rest, time: state.time, ...wording() };
}
const question = () => ({ query: coverageQuery(), base: state.base });

const field = fieldsOf((/** @type {Partial<typeof state.coverage>} */ coverage) =>
  update({ coverage }),
);
const form = fields(
  field("site", "Site", () => coverageQuery().place, { hint: "Click the map, or type" }),
  field("radius", "Radius", () => coverageQuery().radius, {
    length: DISTANCE,
    hint: () => distance(50),
  }),
  field("height", "Antenna", () => coverageQuery().height, {
    length: HEIGHT,
    hint: () => height(10),
  }),
  field("rx_height", "Other antenna", () => coverageQuery().rx_height, {
    length: HEIGHT,
    hint: () => height(2),
  }),
);
const frame = () => [heading("Coverage", "The radio shadow around a site", close), form];

/** @param {Api.Horizon[]} horizon */
function horizonChart(horizon) {
  const angles = horizon.map((point) => point.elevation_deg);
  const [low, high] = [Math.min(...angles) - 0.2, Math.max(...angles) + 0.2];
  const [x, y] = [scale(0, 359, 40, 394), scale(low, high, 110, 8)];
  return chart(
    130,
    "The horizon's elevation by azimuth",
    roundValues(low, high, 4).map((value) => [
      line(40, y(value), 394, y(value)),
      text(36, y(value) + 4, `${value}°`, "end"),
    ]),
    horizon.map(({ elevation_deg, at_edge }, n) =>
      svg("rect", {
        x: x(n),
        y: y(elevation_deg),
        width: x(1) - x(0),
        height: 110 - y(elevation_deg),
        fill: "var(--ground)",
        opacity: at_edge ? 0.3 : 1,
        "shape-rendering": "crispEdges",
      }),
    ),
    ["N", "NE", "E", "SE", "S", "SW", "W", "NW"].map((name, n) => text(x(45 * n), 125, name)),
  );
}

/** @param {Api.CoverageSummary} coverage */
function edgeNote({ horizon, radius_km }) {
  const share = Math.ceil((100 * horizon.filter((point) => point.at_edge).length) / horizon.length);
  return (
    share > 0 &&
    note(
      `Pale: on ${share} % of the bearings the ground is still in view at `,
      `${distance(radius_km)}, so the horizon may lie further out and higher.`,
    )
  );
}

/** @param {Question} question @param {AbortSignal} signal */
async function build({ query, base }, signal) {
  const result = await get("coverage", query, signal);
  const [west, south, east, north] = result.bounds;
  const bounds = L.latLngBounds([south, west], [north, east]);
  const picture = await getPicture(address("coverage/overlay.png", query), signal);
  drawn.clearLayers().addTo(map);
  // Leaflet also takes an image that has already loaded, although its types allow only an address.
  const image = /** @type {string} */ (/** @type {unknown} */ (picture));
  L.imageOverlay(image, bounds, {
    pane: "picture",
    opacity: base === "outlines" ? 1 : 0.7,
  }).addTo(drawn);
  const rings = roundValues(0, inDistanceUnit(result.radius_km), 5).slice(1);
  for (const ring of rings) {
    L.circle(latLon(result.site), {
      radius: (1000 * ring) / inDistanceUnit(1),
      color: "#fff",
      weight: 1,
      opacity: 0.6,
      fill: false,
      interactive: false,
    }).addTo(drawn);
  }
  marker.setLatLng(latLon(result.site)).addTo(map);
  if (framed !== `${query.place} ${query.radius}`) bringIntoView(bounds);
  framed = `${query.place} ${query.radius}`;
  const area = Math.round(inDistanceUnit(inDistanceUnit(result.visible_km2))).toLocaleString(
    "en-US",
  );
  return [
    frame(),
    callout(
      "good",
      `${area} ${distanceUnit()}² in view`,
      `${Math.round(result.visible_pct)} % of the area within ${distance(result.radius_km)}, from ground at ${height(result.site.elevation_m)}, with k = ${result.k.toFixed(2)}.`,
    ),
    note(
      `Bright green is in view and dark brown in shadow; lighter is higher. Rings are ${rings[0]} ${distanceUnit()} apart.`,
    ),
    result.notes.map((remark) => note(remark)),
    h("h3", null, "Horizon"),
    horizonChart(result.horizon),
    edgeNote(result),
    downloads("coverage", query, { png: "Map", tif: "GeoTIFF", kmz: "KMZ" }),
  ];
}

function clear() {
  drawn.remove();
  marker.remove();
}

/** @type {View<Question>} */
export default {
  title: "Coverage",
  question,
  pick: (site) => update({ coverage: { site } }),
  close,
  leave: clear,
  draw(asked) {
    if (asked.query.place) return fillPanel(frame, (signal) => build(asked, signal), clear);
    clear();
    fillPanel(frame, async () => [frame(), callout("", "", "Click the map to place the site.")]);
  },
};
