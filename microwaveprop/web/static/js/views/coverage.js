// What a site can see, and its horizon.

import { address, get } from "../api.js";
import { chart, line, points, roundValues, scale, text } from "../charts.js";
import { h, svg } from "../dom.js";
import { chosen, downloads, field, fields } from "../form.js";
import { distance, distanceUnit, height, inDistanceUnit } from "../format.js";
import { draggablePin, frame as bringIntoView, map } from "../map.js";
import { callout, fillPanel, heading, note } from "../panel.js";
import { state, update } from "../state.js";

const OPTIONS = ["height", "rx_height", "radius", "k"];
const drawn = L.layerGroup();
const marker = draggablePin("▲", "site");
const close = () => update({ view: "forecast" });
let framed;

const form = h("div", null, fields(
  field("site", "Site", "Click the map, or type"), field("radius", "Radius", "50 km"),
  field("height", "Antenna", "10 m"), field("rx_height", "Other antenna", "2 m")));
const frame = () => [heading("Coverage", "The radio shadow around a site", close), form];

function horizonChart(horizon) {
  const angles = horizon.map((point) => point.elevation_deg);
  const [low, high] = [Math.min(...angles) - 0.2, Math.max(...angles) + 0.2];
  const [x, y] = [scale(0, 359, 40, 394), scale(low, high, 110, 8)];
  return chart(130, "The horizon's elevation by azimuth",
    roundValues(low, high, 4).map((value) => [line(40, y(value), 394, y(value)), text(36, y(value) + 4, `${value}°`, "end")]),
    svg("polygon", { fill: "#a67f58", points: points([[40, 110], ...angles.map((angle, n) => [x(n), y(angle)]), [394, 110]]) }),
    ["N", "NE", "E", "SE", "S", "SW", "W", "NW"].map((name, n) => text(x(45 * n), 125, name)));
}

async function build(signal) {
  const query = { ...chosen([...OPTIONS, "time"]), place: state.site };
  const result = await get("coverage", query, signal);
  const [west, south, east, north] = result.bounds;
  const bounds = L.latLngBounds([south, west], [north, east]);
  const picture = new Image();
  picture.src = address("coverage/overlay.png", query);
  await picture.decode().catch(() => Promise.reject(new Error("The map of the shadow did not load.")));
  signal.throwIfAborted();
  drawn.clearLayers().addTo(map);
  L.imageOverlay(picture, bounds, { pane: "picture", opacity: state.base === "outlines" ? 1 : 0.7 }).addTo(drawn);
  const rings = roundValues(0, inDistanceUnit(result.radius_km), 5).slice(1);
  for (const ring of rings) {
    L.circle(result.site, { radius: (1000 * ring) / inDistanceUnit(1), color: "#fff", weight: 1, opacity: 0.6, fill: false, interactive: false }).addTo(drawn);
  }
  marker.setLatLng(result.site).addTo(map);
  if (framed !== `${state.site} ${state.radius}`) bringIntoView(bounds);
  framed = `${state.site} ${state.radius}`;
  const area = Math.round(inDistanceUnit(inDistanceUnit(result.visible_km2))).toLocaleString("en-US");
  return [
    frame(),
    callout("good", `${area} ${distanceUnit()}² in view`,
      `${Math.round(result.visible_pct)} % of the area within ${distance(result.radius_km)}, from ground at ${height(result.site.elevation_m)}, with k = ${result.k.toFixed(2)}.`),
    note(`Bright green is in view and dark brown in shadow; lighter is higher. Rings are ${rings[0]} ${distanceUnit()} apart.`),
    result.notes.map((remark) => note(remark)),
    h("h3", null, "Horizon"),
    horizonChart(result.horizon),
    downloads("coverage", query, { png: "Map", tif: "GeoTIFF", kmz: "KMZ" }),
  ];
}

export default {
  title: "Coverage",
  follows: [...OPTIONS, "site", "time", "units", "base"],
  pick: (site) => update({ site }),
  close,
  leave: () => [drawn, marker].forEach((layer) => layer.remove()),
  draw() {
    if (!state.site) this.leave();
    fillPanel(frame, state.site ? build : async () => [frame(), callout("", "", "Click the map to place the site.")]);
  },
};
