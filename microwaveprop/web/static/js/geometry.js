// Positions on the globe: on great circles, in Maidenhead squares, and between a reach's radials.

import { defined } from "./defined.js";

/** @typedef {[lat: number, lon: number]} LatLon */

export const EARTH_KM = 6371;
export const RADIAN = Math.PI / 180;
const { sin, cos, asin, atan2, floor, min, max } = Math;

/**
 * A reply's point as Leaflet takes it. The page asks by place, so its points all have coordinates.
 * @param {{lat: number | null, lon: number | null}} point
 * @returns {LatLon}
 */
export const latLon = ({ lat, lon }) => [defined(lat), defined(lon)];

/**
 * The point at this bearing and distance. Its longitude may pass 180°, so that shapes stay whole.
 * @param {LatLon} start
 * @param {number} bearingDeg
 * @param {number} km
 * @returns {LatLon}
 */
export function destination([lat, lon], bearingDeg, km) {
  const [from, bearing, arc] = [lat * RADIAN, bearingDeg * RADIAN, km / EARTH_KM];
  const to = asin(sin(from) * cos(arc) + cos(from) * sin(arc) * cos(bearing));
  const east = atan2(sin(bearing) * sin(arc) * cos(from), cos(arc) - sin(from) * sin(to));
  return [to / RADIAN, lon + east / RADIAN];
}

/**
 * The margin in dB, interpolated in bearing and distance. NaN beside a point that has no weather.
 * @param {Api.Reach} reach
 * @param {number} turns The bearing, as a share of a full circle.
 * @param {number} km
 */
export function marginAt({ radials, distances_km }, turns, km) {
  const across = ((turns + 1) % 1) * radials.length;
  const along = min(max(km / distances_km[0] - 1, 0), distances_km.length - 1);
  const near = min(floor(along), distances_km.length - 2);
  /** @param {number} n */
  const on = (n) => {
    const margins = radials[n % radials.length].margin_db;
    return (
      (margins[near] ?? NaN) * (near + 1 - along) + (margins[near + 1] ?? NaN) * (along - near)
    );
  };
  return on(floor(across)) * (1 - (across % 1)) + on(floor(across) + 1) * (across % 1);
}

/** @param {number} n @param {string} first */
const letter = (n, first) => String.fromCharCode(first.charCodeAt(0) + n);

/**
 * The locator of a cell, counted east from 180° W and north from the south pole.
 * @param {number} column
 * @param {number} row
 * @param {number} count How many cells span the globe: 18 fields, 180 squares or 4320 subsquares.
 * @returns {string}
 */
export function squareName(column, row, count) {
  if (count === 18) return letter(column, "A") + letter(row, "A");
  const step = count === 180 ? 10 : 24;
  /** @param {number} n */
  const own = (n) => (step === 10 ? n % step : letter(n % step, "a"));
  const parent = squareName(floor(column / step), floor(row / step), count / step);
  return `${parent}${own(column)}${own(row)}`;
}
