// The weather layer. A frame replaces the last only when all its tiles are in, so nothing flickers.

import { address, pause, requestFailed } from "./api.js";
import { defined } from "./defined.js";
import { map } from "./map.js";
import { catalog, latestStatus, state } from "./state.js";

const RETRY_MS = 5000;
// It stands in for a tile that did not arrive, since a gap would look like air without ducts.
const MISSING_TILE = `data:image/svg+xml,${encodeURIComponent(
  `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256">
    <pattern id="p" width="16" height="16" patternUnits="userSpaceOnUse">
      <path d="M0 0h16v16H0z" fill="#808080" opacity=".35"/>
      <path d="M-4 4l8-8M0 16L16 0M12 20l8-8" stroke="#808080" stroke-width="2"/>
    </pattern>
    <path d="M0 0h256v256H0z" fill="url(#p)"/>
    <rect x="72" y="114" width="112" height="28" rx="6" fill="#333"/>
    <text x="128" y="133" text-anchor="middle" font-family="sans-serif" font-size="15" fill="#fff">Not loaded</text>
  </svg>`,
)}`;

/** @type {Map<string, {layer: L.TileLayer, ready: Promise<unknown>}>} */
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

/**
 * Ask again for a tile that failed. If it fails again, Leaflet calls this again.
 * @param {string} url The frame's.
 * @param {L.TileErrorEvent} failure
 */
async function retry(url, { tile, coords: { x, y, z } }) {
  tile.classList.add("missing");
  requestFailed();
  await pause(RETRY_MS, undefined, "back");
  if (tile.isConnected)
    tile.src = L.Util.template(url, { x: L.Util.wrapNum(x, [0, 2 ** z]), y, z });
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
      errorTileUrl: MISSING_TILE,
    }).addTo(map);
    const ready = new Promise((done) =>
      layer.isLoading() ? layer.once("load remove", done) : done(null),
    );
    layer.on("tileerror", (failure) => retry(url, failure));
    layer.on("tileload", ({ tile }) => tile.classList.toggle("missing", tile.src === MISSING_TILE));
    frames.set(url, { layer, ready });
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
  await load(url).ready;
  if (url !== wanted) return;
  next = following === undefined ? null : tileAddress(following);
  for (const [other, { layer }] of frames) layer.setOpacity(other === url ? 1 : 0);
  dropOthers();
  if (next) load(next);
}

export function clearFrames() {
  wanted = next = null;
  dropOthers();
}
