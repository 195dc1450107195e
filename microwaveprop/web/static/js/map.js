// The map itself: its view, the base map and the outlines.

import { $, h } from "./dom.js";
import { coordinates } from "./format.js";
import { server, state, update, watch } from "./state.js";

const CONUS = [[24.9, -125], [50, -66.5]];

export const map = L.map("map", {
  zoomControl: false, minZoom: 2, maxZoom: 16, zoomSnap: 0.1, zoomDelta: 1,
  fadeAnimation: false, // a tile that fades in would flicker during playback
  maxBounds: [[-85, -220], [85, 220]],
});
L.control.zoom({ position: "topright" }).addTo(map);
map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
for (const [name, zIndex] of Object.entries({ land: 150, weather: 250, picture: 300, lines: 350 })) {
  Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
}

export const pin = (text = "", size = 18) =>
  L.divIcon({ className: "pin", html: h("span", null, text), iconSize: [size, size] });

let fitting = false;
export function fitWindow() {
  fitting = true;
  map.invalidateSize({ animate: false });
  if (!state.map) map.fitBounds(CONUS, { animate: false }).fire("fitted");
  fitting = false;
}

export async function startMap() {
  const here = () => `${map.getCenter().lat.toFixed(3)},${map.getCenter().lng.toFixed(3)},${map.getZoom()}`;
  let shown;
  watch(["map"], () => {
    if (shown !== undefined && shown === state.map) return;
    const [lat, lon, zoom] = (state.map ?? "").split(",").map(parseFloat);
    if ([lat, lon, zoom].every(Number.isFinite)) map.setView([lat, lon], zoom);
    else fitWindow();
  });
  // Until the visitor moves the map, it keeps the whole country in view as its size changes.
  let fitted = here();
  map.on("moveend", () => fitting || (!state.map && here() === fitted) || update({ map: (shown = here()) }));
  new ResizeObserver(fitWindow).observe($("#map"));
  map.on("fitted", () => (fitted = here()));
  $("#map").addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target === $("#map")) map.fire("click", { latlng: map.getCenter() });
  });
  await drawBase();
}

async function drawBase() {
  const { features } = await (await fetch("static/data/outlines.geojson")).json();
  const [land, states] = ["land", "states"].map((name) => features.find((f) => f.properties.name === name));
  const draw = (shape, pane, style) =>
    L.geoJSON(shape, { pane, renderer: L.canvas({ pane, padding: 0.5 }), interactive: false, style });
  const lines = [
    draw(states, "lines", { fill: false, weight: 0.8, opacity: 0.55 }),
    draw(land, "lines", { fill: false, weight: 1.1, opacity: 0.8 }),
  ];
  // The score is a bright layer, and the others are dark.
  watch(["layer"], () => lines.forEach((each) => each.setStyle({ color: state.layer === "score" ? "#0b1220" : "#c5d2e6" })));
  const ground = draw(land, "land", { color: "#2a3850", weight: 1, fillColor: "#1b2840", fillOpacity: 1 });
  const outlines = L.layerGroup([ground, ...lines]);
  outlines.getAttribution = () => "US Census, Natural Earth";

  let current;
  watch(["base"], () => {
    const chosen = server.catalog.base_maps.find(({ name }) => name === state.base);
    current?.remove();
    const attribution = chosen && h("span", null, chosen.credit).outerHTML;
    current = (chosen ? L.tileLayer(chosen.tiles, { attribution }) : outlines).addTo(map);
    map.getPane("weather").style.opacity = chosen ? 0.68 : 1;
  });
}

/** A marker that writes where it is dropped into this key of the state. */
export function draggablePin(text, key) {
  const marker = L.marker([0, 0], { icon: pin(text, 28), draggable: true, title: `Drag to move ${text}` });
  return marker.on("dragend", () => update({ [key]: coordinates(marker.getLatLng()) }));
}

/** Zoom to these bounds, unless they are in view at a useful size already. */
export function frame(bounds) {
  map.invalidateSize();
  if (map.getBounds().contains(bounds) && map.getBoundsZoom(bounds) - map.getZoom() < 2.5) return;
  map.fitBounds(bounds, { padding: [70, 70], maxZoom: 13, animate: false });
}
