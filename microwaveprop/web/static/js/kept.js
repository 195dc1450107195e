// The last forecast that this browser saw for the visitor's station: its week, and its map.

import { defined } from "./defined.js";
import { $$ } from "./dom.js";
import { map, mapView } from "./map.js";
import { follow, openedByLink, server, state, update, weatherVersion } from "./state.js";
import { myStation, showsSharedStation } from "./station.js";
import { store, stored } from "./storage.js";

/** @import { Changes } from "./state_shape.js" */

/**
 * @typedef {object} Kept
 * @property {string} station Whose it is.
 * @property {Api.Openings} week
 * @property {Api.Status} status As it was when the week was last current.
 * @property {number} skewMs
 * @property {Changes} shown What the map showed.
 */

const TILE_CACHE = "microwaveprop-tiles"; // the service worker answers from it
const MOST_TILES = 300;
const SETTLE_MS = 400;

/** @type {{week: Api.Openings, station: string, version: string} | undefined} */
let seen;
/** @type {number | undefined} */
let settling;

const stationName = () => JSON.stringify(myStation());

export const showsMyStation = () =>
  state.view === "forecast" &&
  Boolean(state.place) &&
  state.place === myStation().qth &&
  !showsSharedStation();

export function keptForecast() {
  const kept = /** @type {Kept | null} */ (stored("forecast"));
  return kept?.station === stationName() ? kept : null;
}

/** Add the tiles on the screen, and drop those of older weather. @param {Api.Status} status */
async function keepTiles({ hours, present_version }) {
  const tiles = $$(HTMLImageElement, ".leaflet-weather-pane .leaflet-tile-loaded:not(.missing)");
  const cache = await caches.open(TILE_CACHE);
  await Promise.allSettled(tiles.map((tile) => cache.add(tile.src)));
  const versions = [present_version, ...hours.map((hour) => hour.version)];
  for (const [n, tile] of (await cache.keys()).toReversed().entries()) {
    const isCurrent = versions.includes(new URL(tile.url).searchParams.get("v") ?? "");
    if (!isCurrent || n >= MOST_TILES) await cache.delete(tile);
  }
}

function keep() {
  const { status, skewMs, lost } = server;
  if (!seen || !status || lost || !showsMyStation()) return;
  const { week, station, version } = seen;
  if (station !== stationName() || version !== weatherVersion()) return;
  const shown = { band: state.band, layer: state.layer, time: state.time, map: mapView() };
  store("forecast", { station, week, status, skewMs, shown });
  keepTiles(status).catch(() => {}); // a browser may keep no files, and the week is still of use
}

function keepSoon() {
  clearTimeout(settling);
  settling = setTimeout(keep, SETTLE_MS);
}

/** Call this with each week that the panel shows. @param {Api.Openings} week */
export function keepWeek(week) {
  if (!week.known || !showsMyStation()) return;
  seen = { week, station: stationName(), version: weatherVersion() };
  keep();
}

export function startKeeping() {
  defined(map.getPane("weather")).addEventListener("load", keepSoon, { capture: true });
  map.on("moveend", keepSoon);
  // Forgetting the station also forgets where it was.
  follow(stationName, () => keptForecast() || store("forecast", null));
  const kept = keptForecast();
  if (kept && server.lost && !openedByLink) update(kept.shown);
}
