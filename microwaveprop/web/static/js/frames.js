// The weather layer. A frame replaces the last only when all its tiles are in, so nothing flickers.

import { address } from "./api.js";
import { toast } from "./dom.js";
import { map } from "./map.js";
import { server, state } from "./state.js";

const frames = new Map();
let wanted, next;

function tileAddress(time) {
  const { hours, present_version } = server.status;
  return address(`tiles/${state.layer}/{z}/{x}/{y}.png`, {
    band: state.band,
    time,
    ducts: state.layer === "score" && state.ducts,
    v: time ? hours.find((hour) => hour.valid_time === time)?.version : present_version,
  });
}

function load(url) {
  if (!frames.has(url)) {
    const { nothing } = server.catalog.layers.find(({ name }) => name === state.layer);
    const className = nothing ? "" : "opaque";
    const layer = L.tileLayer(url, {
      pane: "weather",
      className,
      opacity: 0,
      maxNativeZoom: 11,
    }).addTo(map);
    const ready = new Promise((done) =>
      layer.isLoading() ? layer.once("load remove", done) : done(),
    );
    const frame = { layer, ready, failed: false };
    layer.on("tileerror", () => (frame.failed = true));
    frames.set(url, frame);
  }
  return frames.get(url);
}

function dropOthers() {
  for (const [url, { layer }] of frames) {
    if (url === wanted || url === next) continue;
    frames.delete(url);
    layer.remove();
  }
}

/** Show this time ("" for the present), and have the following one ready. */
export async function showFrame(time, following) {
  const url = (wanted = tileAddress(time));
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
