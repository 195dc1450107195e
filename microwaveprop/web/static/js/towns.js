// Towns on the offline map: the largest first, as many as there is room for.

import { map } from "./map.js";
import { colour, label, onUnitWorld, sketch } from "./sketch.js";

const CITY = 1_000_000;
const ROOM = L.point(20, 15); // kept clear around each label
const leastPopulation = (zoom) => 3_000_000 / 3.2 ** (zoom - 2);

/** The towns that get a label, with their `at` in world pixels. Panning does not change the choice. */
function chooseTowns(towns, zoom, widthOf) {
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
  const pane = map.getPane("markerPane");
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

/** Where a name begins: beside its dot, or beside a marker on that. Null if a marker is in the way. */
function nameStart(at, width, markers) {
  const over = markers.find((box) => box.contains(at) && box.max.x - at.x < 2 * ROOM.x);
  const x = (over?.max.x ?? at.x) + 6;
  const name = L.bounds([x, at.y - 6], [x + width, at.y + 6]);
  return markers.some((box) => box.overlaps(name)) ? null : x;
}

export function townLayer(listed) {
  const towns = listed.map(([name, lat, lon, population]) => {
    return { name, population, unit: onUnitWorld(lat, lon) };
  });
  const font = ({ population }) => `${population >= CITY ? 600 : 400} 11px ${colour("--sans")}`;
  let chosen, chosenAt;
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
        const x = bounds.contains(at) ? nameStart(at, town.width, markers) : null;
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
  new MutationObserver(() => layer.repaint()).observe(map.getPane("markerPane"), moves);
  return layer;
}
