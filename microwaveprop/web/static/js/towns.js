// Towns on the offline map: the largest first, as many as there is room for.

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

export function townLayer(listed) {
  const towns = listed.map(([name, lat, lon, population]) => {
    return { name, population, unit: onUnitWorld(lat, lon) };
  });
  const font = ({ population }) => `${population >= CITY ? 600 : 400} 11px ${colour("--sans")}`;
  let chosen, chosenAt;
  return sketch("lines", (pen, { bounds, zoom, origin, shifts }) => {
    pen.font = font({ population: CITY });
    if (zoom !== chosenAt) {
      chosen = chooseTowns(towns, zoom, (town) => (town.width ??= pen.measureText(town.name).width + 6));
      chosenAt = zoom;
    }
    Object.assign(pen, { fillStyle: colour("--map-text"), strokeStyle: colour("--map-rim") });
    pen.textBaseline = "middle";
    for (const shift of shifts) {
      for (const town of chosen) {
        const at = town.at.add([shift, 0]).subtract(origin);
        if (!bounds.contains(at)) continue;
        pen.font = font(town);
        label(pen, town.name, at.x + 6, at.y);
        pen.beginPath();
        pen.arc(at.x, at.y, 1.8, 0, 2 * Math.PI);
        pen.stroke();
        pen.fill();
      }
    }
  });
}
