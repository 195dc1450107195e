// The last hour's unusually long paths, drawn over the present forecast.

import { get, pause } from "./api.js";
import { $, h, show } from "./dom.js";
import { bandLabel, clock, distance } from "./format.js";
import { map } from "./map.js";
import { monitors } from "./monitors.js";
import { callout } from "./panel.js";
import { announce, server, state, watch } from "./state.js";

const POLL_MS = 120_000;
const layer = L.layerGroup();
/** @type {Pick<Api.Heard, "paths" | "made_up">} */
const NOTHING = { paths: [], made_up: false };
let heard = NOTHING;

const showsPresent = () => !state.time || state.time === server.status?.present?.valid_time;
const drawsPaths = () =>
  state.view === "forecast" && Boolean(state.heard) && showsPresent() && heard.paths.length > 0;

/**
 * Leaflet treats a string as HTML, so text from other people is given to it only as a node.
 * @param {Api.HeardPath} path
 */
function describe(path) {
  const level = path.snr_db === null ? "" : `, ${Math.round(path.snr_db)} dB`;
  return h(
    "div",
    null,
    h("strong", null, `${path.tx} (${path.tx_grid}) heard by ${path.rx} (${path.rx_grid})`),
    h(
      "div",
      null,
      `${bandLabel(path.band)}, ${distance(path.distance_km)}${level}`,
      heard.made_up && " · made up",
    ),
  );
}

/** @param {Api.HeardPath} path */
function drawPath(path) {
  L.polyline(path.track, { className: "heard-rim", weight: 5, interactive: false }).addTo(layer);
  L.polyline(path.track, { className: "heard-path", weight: 2 })
    .bindTooltip(() => describe(path), { sticky: true })
    .addTo(layer);
}

function draw() {
  layer.clearLayers();
  $("#heard-option").hidden = !heard.paths.length && !monitors().length;
  if (drawsPaths()) heard.paths.forEach(drawPath);
}

async function poll() {
  // If the request fails, drop the old paths, so that they are not taken for current ones.
  heard = await get("signals/heard").catch(() => NOTHING);
  announce(["signals"]);
  pause(POLL_MS, undefined, "back").then(poll);
}

export function heardLegend() {
  if (!drawsPaths()) return null;
  const bands = new Set(heard.paths.map((path) => path.band));
  const on = bands.size > 2 ? `${bands.size} bands` : [...bands].map(bandLabel).join(" and ");
  return h(
    "div",
    { class: "heard-key" },
    `${heard.made_up ? "Made-up" : "Long"} paths heard now`,
    h("span", { class: "remark" }, ` on ${on}`),
  );
}

/** @param {Api.Heard | null} near */
function confirmation(near) {
  if (!near?.confirmed) return null;
  const lines = near.openings.map(({ band, pairs, furthest_km }) =>
    h(
      "span",
      { class: "heard-band" },
      `${bandLabel(band)}: ${pairs} separate pairs, up to ${distance(furthest_km)}`,
    ),
  );
  return callout("good", `Long paths confirmed by ${near.made_up ? "made-up " : ""}signals`, [
    lines,
    `Heard near here since ${clock(near.since)}.`,
  ]);
}

/**
 * A part of the panel that follows the long paths that reports confirm near a place, on any band.
 * @param {string} place
 * @param {AbortSignal} signal
 */
export async function heardNearby(place, signal) {
  if (!showsPresent()) return null;
  const part = h("div");
  async function refresh() {
    show(part, confirmation(await get("signals/heard", { place }, signal).catch(() => null)));
    if (!signal.aborted) pause(POLL_MS, signal, "back").then(refresh);
  }
  await refresh();
  return part;
}

export function startHeard() {
  layer.addTo(map);
  watch(["view", "time", "status", "heard", "signals"], draw);
  poll();
}
