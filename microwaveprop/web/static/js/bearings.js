// Which way to point, large enough to read at the foot of the mast.

import { h, svg } from "./dom.js";
import { distanceUnit, inDistanceUnit } from "./format.js";

/** @import { Child } from "./dom.js" */

const SEARCHED_KM = 1500; // how far the server looks for an opening, unless a map is wider

/** @param {number} value */
export const degrees = (value, digits = 0) =>
  `${(Number(value.toFixed(digits)) % 360).toFixed(digits)}°`;

/** @param {number} bearing */
const compass = (bearing) =>
  svg(
    "svg",
    { class: "compass", viewBox: "-24 -24 48 48", "aria-hidden": "true" },
    svg("circle", { r: 21 }),
    svg("path", { class: "north", d: "M0-24v7" }),
    svg("path", { class: "needle", d: "M0-16l8 27l-8-6l-8 6z", transform: `rotate(${bearing})` }),
  );

/** @param {string} value @param {string} caption */
const figure = (value, caption) =>
  h("div", { class: "figure" }, h("strong", null, value), " ", h("span", null, caption));

/**
 * The magnetic bearing is missing for years that the magnetic model does not cover.
 * @param {number} trueDeg
 * @param {number | null} magneticDeg
 * @param {number} digits
 * @param {Child[]} more
 */
export const bearings = (trueDeg, magneticDeg, digits, ...more) =>
  h(
    "div",
    { class: "bearings" },
    compass(trueDeg),
    figure(degrees(trueDeg, digits), "true"),
    magneticDeg != null && figure(degrees(magneticDeg, digits), "magnetic"),
    more,
  );

/**
 * An opening's bearing, and how far it reaches there.
 * @param {Api.Sector | Api.BandOpening} opening
 * @param {number} [radiusKm] That of the map that it is on.
 */
export function pointing({ bearing_deg, magnetic_bearing_deg, reach_km }, radiusKm = 0) {
  const far = Math.round(inDistanceUnit(reach_km)).toLocaleString("en-US");
  const more = reach_km >= Math.max(radiusKm, SEARCHED_KM) ? " or more" : "";
  return bearings(bearing_deg, magnetic_bearing_deg, 0, figure(far, distanceUnit() + more));
}
