// A reach on the map: the margin, the usual reach, range rings and the way to point.

import { degrees } from "./bearings.js";
import { colourAt } from "./colours.js";
import { defined } from "./defined.js";
import { $, h, show } from "./dom.js";
import { distanceUnit, inDistanceUnit } from "./format.js";
import { destination, EARTH_KM, latLon, marginAt, RADIAN } from "./geometry.js";
import { map } from "./map.js";
import { roundValues } from "./scales.js";

/** @import { Stops } from "./colours.js" */
/** @import { LatLon } from "./geometry.js" */

// The same as MARGIN in present/maps/reach_raster.py, so that the page and the files look alike.
/** @type {Stops} */
const MARGIN = [
  [-10, "#27304f"],
  [0, "#43398a"],
  [10, "#2592a6"],
  [20, "#2fbf8f"],
  [40, "#8fe06a"],
  [70, "#f4fb8a"],
];
const [FAINTEST_DB, STRONGEST_DB] = [MARGIN[0][0], defined(MARGIN.at(-1))[0]];
const [SIDE, SHADES_PER_DB] = [700, 4];
const PALETTE = Array.from({ length: (STRONGEST_DB - FAINTEST_DB) * SHADES_PER_DB + 1 }, (_, n) => {
  const db = FAINTEST_DB + n / SHADES_PER_DB;
  return [...colourAt(MARGIN, db), db < 0 ? 110 : 235];
});
const { sin, cos, acos, atan2, floor, min, max } = Math;
const drawn = L.layerGroup();
const legend = h("div", { id: "reach-legend", class: "card" });

/** @param {LatLon} site @param {number} km */
const ring = (site, km) => Array.from({ length: 181 }, (_, n) => destination(site, 2 * n, km));

/** @param {Api.Reach} reach */
export function boundsOf({ site, radius_km }) {
  const box = L.latLngBounds(ring(latLon(site), radius_km));
  return L.latLngBounds(
    [max(box.getSouth(), -85), box.getWest()],
    [min(box.getNorth(), 85), box.getEast()],
  );
}

/**
 * The margin as a picture. Its rows are evenly spaced in Mercator, so that it lines up with the
 * map.
 * @param {Api.Reach} reach
 * @param {L.LatLngBounds} bounds
 */
function paint(reach, bounds) {
  const canvas = h("canvas", { width: SIDE, height: SIDE, class: "reach-picture" });
  const image = new ImageData(SIDE, SIDE);
  const [top, bottom] = [bounds.getNorthWest(), bounds.getSouthEast()].map((at) =>
    map.project(at, 0),
  );
  const [siteLat, siteLon] = latLon(reach.site);
  const [sinSite, cosSite] = [sin(siteLat * RADIAN), cos(siteLat * RADIAN)];
  const [west, wide] = [bounds.getWest() - siteLon, bounds.getEast() - bounds.getWest()];
  for (let row = 0; row < SIDE; row++) {
    const lat =
      map.unproject([0, top.y + ((row + 0.5) / SIDE) * (bottom.y - top.y)], 0).lat * RADIAN;
    const [sinLat, cosLat] = [sin(lat), cos(lat)];
    for (let column = 0; column < SIDE; column++) {
      const east = (west + ((column + 0.5) / SIDE) * wide) * RADIAN;
      const km = EARTH_KM * acos(min(sinSite * sinLat + cosSite * cosLat * cos(east), 1));
      if (km > reach.radius_km) continue;
      const bearing = atan2(sin(east) * cosLat, cosSite * sinLat - sinSite * cosLat * cos(east));
      const db = marginAt(reach, bearing / (2 * Math.PI), km);
      if (Number.isNaN(db) || db < FAINTEST_DB) continue;
      const shade = floor((min(db, STRONGEST_DB) - FAINTEST_DB) * SHADES_PER_DB);
      image.data.set(PALETTE[shade], 4 * (row * SIDE + column));
    }
  }
  defined(canvas.getContext("2d")).putImageData(image, 0, 0);
  return canvas;
}

/** @param {LatLon[]} path @param {string} className */
const stroke = (path, className) =>
  L.polyline(path, { className, interactive: false }).addTo(drawn);

/** @param {LatLon} at @param {string} text @param {string} className */
function label(at, text, className) {
  const html = h("span", null, text);
  const icon = L.divIcon({ className: `reach-label ${className}`, html, iconSize: [0, 0] });
  L.marker(at, { icon, interactive: false, keyboard: false }).addTo(drawn);
}

function drawLegend() {
  const background = `linear-gradient(90deg, ${MARGIN.map(([, colour]) => colour)})`;
  show(
    legend,
    h(
      "div",
      { class: "title" },
      h("strong", null, "Margin, dB"),
      h("span", { class: "usual" }, "Usual reach"),
    ),
    h("div", { class: "shades", style: { background } }),
    h(
      "div",
      { class: "values" },
      MARGIN.map(([db]) => h("span", null, String(db).replace("-", "−"))),
    ),
  );
  $("#view").append(legend);
}

/** @param {Api.Reach} reach */
export function drawReach(reach) {
  const { radials, radius_km } = reach;
  const site = latLon(reach.site);
  const best = reach.sectors.at(0);
  const bounds = boundsOf(reach);
  const picture = paint(reach, bounds);
  drawn.clearLayers().addTo(map);
  // Leaflet's SVG overlay can place any element, although its types ask for SVG.
  const element = /** @type {SVGElement} */ (/** @type {Element} */ (picture));
  L.svgOverlay(element, bounds, { pane: "picture" }).addTo(drawn);
  const rings = roundValues(0, inDistanceUnit(radius_km), 5).slice(1);
  // The rings' labels go north or south, whichever is further from the best bearing's line.
  const labelsDeg = best && cos(best.bearing_deg * RADIAN) > 0 ? 180 : 0;
  rings.forEach((value, n) => {
    const km = value / inDistanceUnit(1);
    stroke(ring(site, km), "range-ring");
    const named = (rings.length - n) % 2 === 1;
    if (named) label(destination(site, labelsDeg, km), `${value} ${distanceUnit()}`, "");
  });
  const usual = [...radials, radials[0]].map((each) =>
    destination(site, each.bearing_deg, each.usual_reach_km),
  );
  stroke(usual, "casing");
  stroke(usual, "usual-reach");
  if (best) {
    const km = min(best.reach_km, radius_km); // an opening may go beyond a small map
    const way = Array.from({ length: 21 }, (_, n) =>
      destination(site, best.bearing_deg, (km * n) / 20),
    );
    stroke(way, "casing");
    stroke(way, "best-bearing");
    label(defined(way.at(-1)), degrees(best.bearing_deg), "best");
  }
  drawLegend();
}

export function clearReach() {
  drawn.remove();
  legend.remove();
}
