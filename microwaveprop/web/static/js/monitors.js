// The beacon monitors: their list, kept current, and their markers on the map.

import { get, pause } from "./api.js";
import { $, h } from "./dom.js";
import { map } from "./map.js";
import { announce, follow, state, update } from "./state.js";

const POLL_MS = 60_000; // a monitor uploads once a minute
const layer = L.layerGroup();
/** @type {Api.Monitor[]} */
let known = [];

export const monitors = () => known;

/** Open a monitor's page, or without one the list of them all. @param {Api.Monitor} [monitor] */
export const openMonitor = (monitor) =>
  update({ view: "monitor", monitor: { monitor: String(monitor?.id ?? "") } });

/** One marker stands for all the monitors of a receiver. @param {Api.Monitor[]} together */
function drawReceiver(together) {
  const [{ beacon, receiver }] = together;
  const isAlone = together.length === 1;
  const html = h("span", null, !isAlone && together.length);
  const open = () => openMonitor(isAlone ? together[0] : undefined);
  L.marker([receiver.lat, receiver.lon], {
    icon: L.divIcon({ className: "monitor-pin", html, iconSize: isAlone ? [16, 16] : [22, 22] }),
    title: isAlone
      ? `Beacon monitor: ${beacon.name} at ${receiver.name}`
      : `${together.length} beacon monitors at ${receiver.name}`,
  })
    .on({ click: open, keypress: ({ originalEvent }) => originalEvent.key === "Enter" && open() })
    .addTo(layer);
}

/** @param {Api.Monitor[]} shown */
function draw(shown) {
  layer.clearLayers();
  /** @param {Api.Monitor} monitor */
  const siteOf = ({ receiver }) => `${receiver.lat.toFixed(2)},${receiver.lon.toFixed(2)}`;
  for (const site of new Set(shown.map(siteOf)))
    drawReceiver(shown.filter((monitor) => siteOf(monitor) === site));
}

async function poll() {
  known = await get("signals/monitors").catch(() => known);
  $("#open-monitors").hidden = !known.length;
  announce(["signals"]);
  pause(POLL_MS, undefined, "back").then(poll);
}

export function startMonitors() {
  layer.addTo(map);
  $("#open-monitors").addEventListener("click", () => openMonitor());
  const isListed = () => state.view === "monitor" && !state.monitor.monitor;
  follow(() => ((state.view === "forecast" && state.heard) || isListed() ? known : []), draw);
  poll();
}
