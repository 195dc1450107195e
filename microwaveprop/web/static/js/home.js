// Where the map opens for a visitor who has named no place. Nothing about them is sent anywhere.

import { defined } from "./defined.js";

/** @import { LatLon } from "./geometry.js" */

/** @typedef {[southWest: LatLon, northEast: LatLon]} Area */

/** @type {Area} */
const WORLD = [
  [-50, -150],
  [68, 170],
];
/** @type {Area} */
const CONUS = [
  [24.9, -125],
  [50, -66.5],
];
/** @type {Area} */
const EUROPE = [
  [35, -11],
  [62, 32],
];
/** @type {Area} */
const AUSTRALASIA = [
  [-47, 113],
  [-11, 179],
];
/** @type {Record<string, Area>} */
const AREAS = { Europe: EUROPE, Australia: AUSTRALASIA, US: CONUS };
/** @type {Record<string, number>} */
const USUAL_LATITUDE = { America: 38, Asia: 28, Africa: 5, Atlantic: 35, Indian: -10, Pacific: 0 };
/** @param {LatLon} centre @returns {Area} */
const around = ([lat, lon]) => [
  [lat - 13, lon - 24],
  [lat + 13, lon + 24],
];

/**
 * Guess from the time zone, which is usually named after a town. If that town is not listed, use
 * the zone's continent or ocean, with a longitude from its offset where that is needed.
 * @param {Api.Town[]} towns
 */
function visitorsArea(towns) {
  const parts = Intl.DateTimeFormat().resolvedOptions().timeZone.replaceAll("_", " ").split("/");
  const offsetLon = -new Date().getTimezoneOffset() / 4;
  /** @param {number} lon */
  const plausible = (lon) => Math.abs(L.Util.wrapNum(lon - offsetLon, [-180, 180])) < 45;
  const town = towns.find(
    ([name, , lon]) => name.startsWith(defined(parts.at(-1))) && plausible(lon),
  );
  if (!town && parts[0] in AREAS) return AREAS[parts[0]];
  if (!town && !(parts[0] in USUAL_LATITUDE)) return WORLD;
  /** @type {LatLon} */
  const centre = town ? [town[1], town[2]] : [USUAL_LATITUDE[parts[0]], offsetLon];
  return (
    Object.values(AREAS).find((area) => L.latLngBounds(area).contains(centre)) ?? around(centre)
  );
}

/**
 * The visitor's part of the world, if the stored forecast is wide and covers it. Otherwise the
 * forecast's own area.
 * @param {Api.Town[]} towns
 * @param {Api.TileJson["bounds"] | null} forecastBounds
 */
export function homeBounds(towns, forecastBounds) {
  const own = L.latLngBounds(visitorsArea(towns));
  if (!forecastBounds) return own;
  const [west, south, east, north] = forecastBounds;
  const forecast = L.latLngBounds([south, west], [north, east]);
  return forecast.contains(own.getCenter()) && east - west > 50 ? own : forecast;
}
