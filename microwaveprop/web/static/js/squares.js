// The Maidenhead overlay: fields, squares or subsquares, as the zoom allows.

import { map } from "./map.js";
import { state, watch } from "./state.js";

// The least zoom for each level, and how many of its squares span the globe.
const LEVELS = [[9.5, 4320], [4.5, 180], [0, 18]];
const letter = (n, first) => String.fromCharCode(first.charCodeAt() + n);

function name(column, row, count) {
  if (count === 18) return letter(column, "A") + letter(row, "A");
  const step = count === 180 ? 10 : 24;
  const own = (n) => (step === 10 ? n % step : letter(n % step, "a"));
  return `${name(Math.floor(column / step), Math.floor(row / step), count / step)}${own(column)}${own(row)}`;
}

const Squares = L.GridLayer.extend({
  createTile({ x, y, z }) {
    const canvas = Object.assign(document.createElement("canvas"), { width: 512, height: 512 });
    const pen = canvas.getContext("2d");
    pen.scale(2, 2);
    Object.assign(pen, {
      strokeStyle: "#ffffff70", lineWidth: 0.6, fillStyle: "#fff", textAlign: "center", textBaseline: "middle",
      font: "600 11px system-ui, sans-serif", shadowColor: "#000",
    });
    const count = LEVELS.find(([least]) => z >= least)[1];
    const origin = L.point(x * 256, y * 256);
    const [northWest, southEast] = [origin, origin.add([256, 256])].map((point) => map.unproject(point, z));
    const index = (degrees, range) => Math.min(Math.floor((degrees / range + 0.5) * count), count - 1);
    const corner = (column, row) =>
      map.project([(row / count - 0.5) * 180, (column / count - 0.5) * 360], z).subtract(origin);

    for (let column = index(northWest.lng, 360); column <= index(southEast.lng, 360); column++) {
      for (let row = index(southEast.lat, 180); row <= index(northWest.lat, 180); row++) {
        const [from, to] = [corner(column, row + 1), corner(column + 1, row)];
        pen.shadowBlur = 0;
        pen.strokeRect(from.x, from.y, to.x - from.x, to.y - from.y);
        pen.shadowBlur = 6;
        pen.fillText(name(column, row, count), (from.x + to.x) / 2, (from.y + to.y) / 2);
      }
    }
    return canvas;
  },
});

export function startSquares() {
  const layer = new Squares({ pane: "lines", zIndex: 200 });
  watch(["squares"], () => (state.squares ? layer.addTo(map) : layer.remove()));
}
