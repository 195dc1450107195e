// Towns on the offline map: the largest first, as many as there is room for.

import { defined } from "./defined.js";
import { map } from "./map.js";
import { colour, label, onUnitWorld, sketch } from "./sketch.js";

/**
 * @typedef {object} Town
 * @property {string} name
 * @property {number} population
 * @property {L.Point} unit Where it lies on a world that is one unit wide.
 * @property {number} [width] Its label's width in pixels, once that has been measured.
 */

const CITY = 1_000_000;
const ROOM = L.point(20, 15); // kept clear around each label
/** @param {number} zoom */
const leastPopulation = (zoom) => 3_000_000 / 3.2 ** (zoom - 2);

/**
 * The towns that get a label, with their `at` in world pixels. Panning does not change the choice.
 * @param {Town[]} towns
 * @param {number} zoom
 * @param {(town: Town) => number} widthOf
 */
function chooseTowns(towns, zoom, widthOf) {
  /** @type {(Town & {at: L.Point, box: L.Bounds})[]} */
  const chosen = [];
  for (const town of towns) {
    if (town.population < leastPopulation(zoom)) break;
    const at = town.unit.multiplyBy(256 * 2 ** zoom);
    const box = L.bounds(at.subtract(ROOM), at.add(ROOM).add([widthOf(town), 0]));
    if (!chosen.some((other) => other.box.overlaps(box))) chosen.push({ ...town, at, box });
  }
  return chosen;
}

/** What the markers and their labels cover, in layer pixels. */
function markerBoxes() {
  const pane = defined(map.getPane("markerPane"));
  const corner = pane.getBoundingClientRect();
  return [...pane.querySelectorAll(".pin, .monitor-pin, .storm, .reach-label span")].map(
    (marker) => {
      const { left, top, right, bottom } = marker.getBoundingClientRect();
      return L.bounds(
        [left - corner.left, top - corner.top],
        [right - corner.left, bottom - corner.top],
      );
    },
  );
}

/**
 * The x where a name begins: beside the town's dot, or beside a marker that covers the dot. Null
 * if the name would run into a marker.
 * @param {L.Point} at
 * @param {number} width
 * @param {L.Bounds[]} markers
 */
function nameStart(at, width, markers) {
  const over = markers.find(
    (box) => box.contains(at) && box.getBottomRight().x - at.x < 2 * ROOM.x,
  );
  const x = (over?.getBottomRight().x ?? at.x) + 6;
  const name = L.bounds([x, at.y - 6], [x + width, at.y + 6]);
  return markers.some((box) => box.overlaps(name)) ? null : x;
}

/** @param {Api.Town[]} listed */
export function townLayer(listed) {
  const towns = listed.map(([name, lat, lon, population]) => {
    return { name, population, unit: onUnitWorld(lat, lon) };
  });
  /** @param {{population: number}} town */
  const font = ({ population }) => `${population >= CITY ? 600 : 400} 11px ${colour("--sans")}`;
  /** @type {ReturnType<typeof chooseTowns>} */
  let chosen = [];
  /** @type {number | undefined} */
  let chosenAt;
  const layer = sketch("lines", (pen, { bounds, zoom, origin, shifts }) => {
    pen.font = font({ population: CITY });
    if (zoom !== chosenAt) {
      chosen = chooseTowns(
        towns,
        zoom,
        (town) => (town.width ??= pen.measureText(town.name).width + 6),
      );
      chosenAt = zoom;
    }
    Object.assign(pen, { fillStyle: colour("--map-text"), strokeStyle: colour("--map-rim") });
    pen.textBaseline = "middle";
    const markers = markerBoxes();
    for (const shift of shifts) {
      for (const town of chosen) {
        const at = town.at.add([shift, 0]).subtract(origin);
        const x = bounds.contains(at) ? nameStart(at, defined(town.width), markers) : null;
        if (x === null) continue;
        pen.font = font(town);
        label(pen, town.name, x, at.y);
        pen.beginPath();
        pen.arc(at.x, at.y, 1.8, 0, 2 * Math.PI);
        pen.stroke();
        pen.fill();
      }
    }
  });
  const moves = { childList: true, subtree: true, attributeFilter: ["style"] };
  new MutationObserver(() => layer.repaint()).observe(defined(map.getPane("markerPane")), moves);
  return layer;
}
