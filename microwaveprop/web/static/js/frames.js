// The weather layer. A frame replaces the last only when all its tiles are in, so nothing flickers.

import { address } from "./api.js";
import { defined } from "./defined.js";
import { toast } from "./dom.js";
import { map } from "./map.js";
import { catalog, latestStatus, state } from "./state.js";

/** @type {Map<string, {layer: L.TileLayer, ready: Promise<unknown>, failed: boolean}>} */
const frames = new Map();
/** @type {string | null} */
let wanted = null; // the address of the frame to show
/** @type {string | null} */
let next = null; // the address of the frame that is loaded ahead

/** @param {string | undefined} time */
function tileAddress(time) {
  const { hours, present_version } = latestStatus();
  return address(`tiles/${state.layer}/{z}/{x}/{y}.png`, {
    band: state.band,
    time,
    ducts: state.layer === "score" && state.ducts,
    v: time ? hours.find((hour) => hour.valid_time === time)?.version : present_version,
  });
}

/** @param {string} url */
function load(url) {
  if (!frames.has(url)) {
    const { nothing } = defined(catalog().layers.find(({ name }) => name === state.layer));
    const className = nothing ? "" : "opaque";
    const layer = L.tileLayer(url, {
      pane: "weather",
      className,
      opacity: 0,
      maxNativeZoom: 11,
    }).addTo(map);
    const ready = new Promise((done) =>
      layer.isLoading() ? layer.once("load remove", done) : done(null),
    );
    const frame = { layer, ready, failed: false };
    layer.on("tileerror", () => (frame.failed = true));
    frames.set(url, frame);
  }
  return defined(frames.get(url));
}

function dropOthers() {
  for (const [url, { layer }] of frames) {
    if (url === wanted || url === next) continue;
    frames.delete(url);
    layer.remove();
  }
}

/**
 * Show this time ("" for the present), and have the following one ready.
 * @param {string | undefined} time
 * @param {string} [following]
 */
export async function showFrame(time, following) {
  const url = tileAddress(time);
  wanted = url;
  const frame = load(url);
  await frame.ready;
  if (url !== wanted) return;
  if (frame.failed) {
    toast("The map did not load, so it may not show your choice. Trying again…");
    frames.delete(url);
    frame.layer.remove();
    setTimeout(() => url === wanted && showFrame(time, following), 3000);
    return;
  }
  next = following === undefined ? null : tileAddress(following);
  for (const [other, { layer }] of frames) layer.setOpacity(other === url ? 1 : 0);
  dropOthers();
  if (next) load(next);
}

export function clearFrames() {
  wanted = next = null;
  dropOthers();
}
