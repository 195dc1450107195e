// The map itself, and which part of the world it shows.

import { $, $$, h } from "./dom.js";
import { coordinates } from "./format.js";
import { announce, state, update, watch } from "./state.js";

/** @import { LatLon } from "./geometry.js" */

const MARGIN_PX = 18; // room for a marker
const REGIONAL_ZOOM = 5;

export const map = L.map("map", {
  zoomControl: false,
  minZoom: 1.5,
  maxZoom: 16,
  zoomSnap: 0.1,
  zoomDelta: 1,
  fadeAnimation: false, // a tile that fades in would flicker during playback
  trackResize: false,
  worldCopyJump: true,
  maxBounds: [
    [-85, -720],
    [85, 720],
  ],
});
L.control.zoom({ position: "topright" }).addTo(map);
map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
for (const [name, zIndex] of Object.entries({
  land: 150,
  weather: 250,
  picture: 300,
  lines: 350,
})) {
  Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
}

export const pin = (text = "", size = 18) =>
  L.divIcon({ className: "pin", html: h("span", null, text), iconSize: [size, size] });

/**
 * A marker that can be dragged to another place.
 * @param {string} text
 * @param {(place: string) => void} onDrop
 */
export function draggablePin(text, onDrop) {
  const marker = L.marker([0, 0], {
    icon: pin(text, 28),
    draggable: true,
    title: `Drag to move ${text}`,
  });
  return marker.on("dragend", () => onDrop(coordinates(marker.getLatLng())));
}

/**
 * Brings the subject back into view when the map is resized. Null once the visitor moves the map.
 * @type {(() => void) | null}
 */
let refit = null;
let steering = false; // whether the page is moving the map, and not the visitor
let fromLink = false; // whether the map still shows the view that the address gave
/** @type {L.LatLng | null} */
let chosen = null;

/** @param {(() => void) | null} [move] */
function steer(move) {
  steering = true;
  map.invalidateSize({ animate: false });
  move?.();
  steering = false;
}

/**
 * Leaflet's padding options for the part of the map that no control covers.
 * @returns {{paddingTopLeft: L.PointTuple, paddingBottomRight: L.PointTuple}}
 */
function clearPart() {
  const box = $("#map").getBoundingClientRect();
  const cards = $$(HTMLElement, "#stage .card:not(#toast, #invite)")
    .filter((card) => card.offsetHeight && getComputedStyle(card).visibility === "visible")
    .map((card) => card.getBoundingClientRect());
  let [top, bottom] = [0, 0];
  for (const card of cards) {
    if (card.top - box.top < box.bottom - card.bottom) top = Math.max(top, card.bottom - box.top);
    else bottom = Math.max(bottom, box.bottom - card.top);
  }
  const margin = Math.max(MARGIN_PX, Math.min(box.width, box.height) / 20);
  return { paddingTopLeft: [margin, top + margin], paddingBottomRight: [margin, bottom + margin] };
}

/** @param {L.LatLng} latlng */
function isClear(latlng) {
  const { paddingTopLeft, paddingBottomRight } = clearPart();
  const clear = L.bounds(paddingTopLeft, map.getSize().subtract(paddingBottomRight));
  return clear.contains(map.latLngToContainerPoint(latlng));
}

/**
 * Zoom to these bounds, unless they already show at a useful size with no control over them.
 * @param {L.LatLngBounds} box
 */
export function frame(box) {
  chosen = box.getCenter();
  announce(["focus"]);
  steer();
  const visible = [box.getNorthWest(), box.getSouthEast()].every(isClear);
  const asSent = fromLink && map.getBounds().contains(box);
  fromLink = false;
  if (asSent || (visible && map.getBoundsZoom(box) - map.getZoom() < 1)) return;
  refit = () => map.fitBounds(box, { ...clearPart(), maxZoom: 13, animate: false });
  steer(refit);
}

/**
 * Move the map as little as possible so that a chosen place shows with no control over it.
 * @param {LatLon} place
 */
export function reveal(place) {
  const at = L.latLng(place);
  chosen = at;
  announce(["focus"]);
  steer(() => {
    // The visitor may be looking at the next copy of the world, across 180°.
    const { lat, lng } = map.getCenter();
    const turns = Math.round((at.lng - lng) / 360);
    if (turns) map.setView([lat, lng + 360 * turns], map.getZoom(), { animate: false });
  });
  const [visible, linked] = [map.getBounds().contains(at), fromLink];
  fromLink = false;
  if (visible && linked) return;
  const tooWide = map.getZoom() < REGIONAL_ZOOM - (state.map ? 2 : 1);
  const zoom = state.map && !tooWide ? map.getZoom() : REGIONAL_ZOOM;
  if (!visible || tooWide) steer(() => map.setView(at, zoom, { animate: false }));
  refit = () => map.panInside(at, { ...clearPart(), animate: false });
  steer(refit);
}

/** The chosen place, or else the middle of the map. */
export const focus = () => (!$("#panel").hidden && chosen) || map.getCenter();

/** The map's centre and zoom, in the form that the address holds. */
export function mapView() {
  const { lat, lng } = map.getCenter();
  return `${lat.toFixed(3)},${lng.toFixed(3)},${Number(map.getZoom().toFixed(1))}`;
}

/** @param {L.LatLngBounds} home */
export function startMap(home) {
  /** @type {string | undefined} */
  let written;
  watch(["map"], () => {
    if (written && written === state.map) return;
    written = undefined;
    const [lat, lon, zoom] = state.map.split(",").map(parseFloat);
    fromLink = [lat, lon, zoom].every(Number.isFinite);
    refit = fromLink ? null : () => map.fitBounds(home, { animate: false });
    steer(refit ?? (() => map.setView([lat, lon], zoom, { animate: false })));
  });
  let last = mapView();
  map.on("moveend", () => {
    if (mapView() === last) return;
    last = mapView();
    if (!steering) [refit, fromLink] = [null, false];
    // The page's own moves add no view to the address, so that a link fits any size of screen.
    if (!steering || (state.map && !fromLink)) {
      written = last;
      update({ map: last });
    }
    announce(["focus"]);
  });
  new ResizeObserver(() => steer(refit)).observe($("#map"));
  $("#map").addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target === $("#map"))
      map.fire("click", { latlng: map.getCenter() });
  });
}
