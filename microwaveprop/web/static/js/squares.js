// The Maidenhead overlay: fields, squares or subsquares, as the zoom allows.

import { squareName } from "./geometry.js";
import { map } from "./map.js";
import { colour, label, sketch } from "./sketch.js";
import { state, watch } from "./state.js";

/** @import { Sheet } from "./sketch.js" */

const LEVELS = [18, 180, 4320]; // how many fields, squares and subsquares span the globe
const RULED_PX = 20; // the least width of a square that is drawn
const NAMED_PX = 64; // the least width of a square that is labelled

/**
 * The columns and the rows in view, each as its number and the pixel of its west or south edge.
 * @param {L.Bounds} bounds
 * @param {number} count
 */
function lattice(bounds, count) {
  const [northWest, southEast] = [bounds.getTopLeft(), bounds.getBottomRight()].map((point) =>
    map.layerPointToLatLng(point),
  );
  /**
   * @param {number} low
   * @param {number} high
   * @param {number} range
   * @param {(degrees: number) => number} pixelAt
   */
  function between(low, high, range, pixelAt) {
    const [first, last] = [low, high].map((degrees) => Math.floor((degrees / range + 0.5) * count));
    const numbers = Array.from({ length: last - first + 1 }, (_, n) => first + n);
    return numbers.map((n) => [n, pixelAt((n / count - 0.5) * range)]);
  }
  return [
    between(northWest.lng, southEast.lng, 360, (lon) => map.latLngToLayerPoint([0, lon]).x),
    between(southEast.lat, northWest.lat, 180, (lat) => map.latLngToLayerPoint([lat, 0]).y),
  ];
}

/** @param {CanvasRenderingContext2D} pen @param {Sheet} sheet */
function paint(pen, { bounds, world }) {
  const size = bounds.getSize();
  const named = LEVELS.findLast((count) => world / count >= NAMED_PX) ?? LEVELS[0];
  pen.fillStyle = colour("--map-text");
  for (const count of LEVELS.filter((each) => world / each >= RULED_PX)) {
    const [columns, rows] = lattice(bounds, count);
    pen.globalAlpha = count > named ? 0.09 : 0.24;
    for (const [, x] of columns) pen.fillRect(x, bounds.getTopLeft().y, 1, size.y);
    for (const [, y] of rows) pen.fillRect(bounds.getTopLeft().x, y, size.x, 1);
  }
  pen.globalAlpha = 0.9;
  Object.assign(pen, { fillStyle: colour("--map-square"), strokeStyle: colour("--map-rim") });
  pen.font = "600 11px ui-monospace, monospace";
  const [columns, rows] = lattice(bounds, named);
  for (const [column, x] of columns) {
    const wrapped = L.Util.wrapNum(column, [0, named]);
    for (const [row, y] of rows) label(pen, squareName(wrapped, row, named), x + 5, y - 5);
  }
}

export function startSquares() {
  const layer = sketch("lines", paint);
  watch(["squares"], () => (state.squares ? layer.addTo(map) : layer.remove()));
  watch(["palette"], () => layer.repaint());
}
