// The last hour's unusually long paths, drawn over the present forecast.

import { get, latestOnly, pause } from "./api.js";
import { $, h, show } from "./dom.js";
import { bandLabel, clock, distance, moment } from "./format.js";
import { map } from "./map.js";
import { monitors } from "./monitors.js";
import { callout } from "./panel.js";
import { announce, follow, server, state, watch } from "./state.js";

const POLL_MS = 120_000;
const layer = L.layerGroup();
const beginPolling = latestOnly();
/** @type {Api.Heard | null} */
let heard = null;

const showsPresent = () => !state.time || state.time === server.status?.present?.valid_time;
const isShown = () => state.view === "forecast" && Boolean(state.heard) && showsPresent();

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
      heard?.made_up && " · made up",
    ),
  );
}

/** @param {Api.HeardPath} path */
function drawPath(path) {
  const isChosen = path.band === state.band;
  const [rim, line] = isChosen ? [6, 3] : [3.5, 1.5];
  L.polyline(path.track, { className: "heard-rim", weight: rim, interactive: false }).addTo(layer);
  L.polyline(path.track, {
    className: "heard-path",
    weight: line,
    dashArray: isChosen ? "" : "5 4",
  })
    .bindTooltip(() => describe(path), { sticky: true })
    .addTo(layer);
}

function draw() {
  layer.clearLayers();
  const hasSignals = monitors().length > 0 || (heard && (heard.count > 0 || heard.feed !== "off"));
  if (hasSignals || !state.heard) $("#heard-option").hidden = false;
  if (!heard || !isShown()) return;
  /** @param {Api.HeardPath} path */
  const height = (path) => Number(path.band === state.band);
  heard.paths.toSorted((a, b) => height(a) - height(b)).forEach(drawPath);
}

/** The map's view, widened to whole degrees so that a small move needs no new request. */
function viewBox() {
  const box = map.getBounds();
  const lows = [box.getWest(), box.getSouth()].map(Math.floor);
  return [...lows, ...[box.getEast(), box.getNorth()].map(Math.ceil)].join();
}

/** @param {string | false} bbox */
async function poll(bbox) {
  const signal = beginPolling();
  while (bbox && !signal.aborted) {
    // If the request fails, drop the old paths, so that they are not taken for current ones.
    const reply = await get("signals/heard", { bbox }, signal).catch(() => null);
    if (signal.aborted) return;
    heard = reply;
    announce(["signals"]);
    await pause(POLL_MS, signal, "back");
  }
}

export function heardLegend() {
  if (!heard || !isShown()) return null;
  const { paths, made_up, left_out, feed, feed_last_heard: last } = heard;
  const hasOthers = paths.some((path) => path.band !== state.band);
  return [
    paths.length > 0 &&
      h(
        "div",
        { class: "heard-key" },
        `${made_up ? "Made-up" : "Long"} paths heard now`,
        hasOthers && h("span", { class: "remark" }, " (dashed: other bands)"),
      ),
    left_out > 0 && h("div", null, `${left_out} shorter paths are left out. Zoom in for more.`),
    feed === "dead" &&
      h("div", null, `The feed of reports is down.`, last && ` It was last heard ${moment(last)}.`),
  ];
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
  watch(["view", "time", "status", "heard", "band", "signals"], draw);
  follow(() => isShown() && viewBox(), poll);
}
