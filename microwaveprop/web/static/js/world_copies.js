// The map repeats from east to west, but a marker or a shape is drawn only once. This keeps each on
// the copy of the world that is in view.

import { map } from "./map.js";

const STEP_DEG = 20; // how far the map moves before the shapes are looked at again

/** The whole turns, in degrees, that bring a point nearest to the map's centre. @param {L.LatLng} at */
const shiftOf = (at) => 360 * Math.round((map.getCenter().lng - at.lng) / 360);

/** @param {L.LatLng} at @param {number} degrees */
const east = ({ lat, lng }, degrees) => L.latLng(lat, lng + degrees);

/** @param {L.Layer} layer */
function bringNear(layer) {
  if (layer instanceof L.Marker || layer instanceof L.CircleMarker) {
    const shift = shiftOf(layer.getLatLng());
    if (shift) layer.setLatLng(east(layer.getLatLng(), shift));
  } else if (layer instanceof L.Polyline && !layer.isEmpty()) {
    const shift = shiftOf(layer.getBounds().getCenter());
    const points = /** @type {L.LatLng[]} */ (layer.getLatLngs());
    if (shift) layer.setLatLngs(points.map((point) => east(point, shift)));
  } else if (layer instanceof L.ImageOverlay) {
    const box = layer.getBounds();
    const shift = shiftOf(box.getCenter());
    const corners = [box.getSouthWest(), box.getNorthEast()];
    if (shift) layer.setBounds(L.latLngBounds(corners.map((corner) => east(corner, shift))));
  }
}

export function startWorldCopies() {
  let lastLng = map.getCenter().lng;
  map.on("layeradd", ({ layer }) => bringNear(layer));
  map.on("move", () => {
    const { lng } = map.getCenter();
    if (Math.abs(lng - lastLng) < STEP_DEG) return;
    lastLng = lng;
    map.eachLayer(bringNear);
  });
}
