// Land, coasts and borders for the offline map.

import { getJson } from "./api.js";
import { defined } from "./defined.js";
import { colour, onUnitWorld, sketch } from "./sketch.js";

/** @import { Sheet } from "./sketch.js" */

/** @typedef {GeoJSON.MultiPolygon | GeoJSON.MultiLineString} Geometry */
/** @typedef {{area: Path2D, edge: Path2D, box: L.Bounds}} Shape */

/**
 * The land's polygons are cut along 180° and round the south pole. Those edges are not coasts.
 * @param {GeoJSON.Position} position
 */
const onCut = ([lon, lat]) => Math.abs(lon) > 179.99 || lat < -85;

/** @param {GeoJSON.Position[]} line @returns {Shape} */
function trace(line) {
  const points = line.map(([lon, lat]) => onUnitWorld(lat, lon));
  const [area, edge] = [new Path2D(), new Path2D()];
  points.forEach(({ x, y }, n) => {
    area.lineTo(x, y);
    if (n > 0 && onCut(line[n]) && onCut(line[n - 1])) edge.moveTo(x, y);
    else edge.lineTo(x, y);
  });
  return { area, edge, box: L.bounds(points) };
}

/**
 * Call `draw` with the shapes in view, joined, for each copy of the world.
 * @param {Sheet} sheet
 * @param {Shape[]} shapes
 * @param {"area" | "edge"} part
 * @param {(path: Path2D) => void} draw
 */
function inView({ bounds, world, origin, shifts }, shapes, part, draw) {
  for (const shift of shifts) {
    const offset = origin.subtract([shift, 0]);
    const view = L.bounds(
      [bounds.getTopLeft(), bounds.getBottomRight()].map((corner) =>
        corner.add(offset).divideBy(world),
      ),
    );
    const toPixels = new DOMMatrix([world, 0, 0, world, -offset.x, -offset.y]);
    const joined = new Path2D();
    for (const shape of shapes) {
      const visible = view.intersects(shape.box) && shape.box.getSize().x * world > 1;
      if (visible) joined.addPath(shape[part], toPixels);
    }
    draw(joined);
  }
}

/** Two layers: the ground beneath the weather, and the lines above it. */
export async function outlineLayers() {
  /** @type {GeoJSON.FeatureCollection<Geometry, {name: string}>} */
  const { features } = await getJson("static/data/outlines.geojson");
  const [land, countries, states] = ["land", "countries", "states"].map((name) => {
    const { geometry } = defined(features.find(({ properties }) => properties.name === name));
    const lines =
      geometry.type === "MultiPolygon" ? geometry.coordinates.flat() : geometry.coordinates;
    return lines.map(trace);
  });

  /** @param {CanvasRenderingContext2D} pen @param {Sheet} sheet @param {string} name */
  function fill(pen, sheet, name) {
    pen.fillStyle = colour(name);
    inView(sheet, land, "area", (path) => pen.fill(path, "evenodd"));
  }
  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Sheet} sheet
   * @param {Shape[]} shapes
   * @param {number} lineWidth
   * @param {number} globalAlpha
   */
  function stroke(pen, sheet, shapes, lineWidth, globalAlpha) {
    pen.lineJoin = "round";
    inView(sheet, shapes, "edge", (path) => {
      // A second line, a pixel to one side, shows where the weather has the first one's shade.
      Object.assign(pen, { strokeStyle: colour("--map-line-rim"), lineWidth, globalAlpha });
      pen.translate(0.8, 0.8);
      pen.stroke(path);
      pen.translate(-0.8, -0.8);
      pen.strokeStyle = colour("--map-line");
      pen.stroke(path);
    });
  }
  const ground = sketch("land", (pen, sheet) => {
    // The weather blends with what is painted here, and not with the map's background.
    const [corner, size] = [sheet.bounds.getTopLeft(), sheet.bounds.getSize()];
    pen.fillStyle = colour("--map-sea");
    pen.fillRect(corner.x, corner.y, size.x, size.y);
    fill(pen, sheet, "--map-land");
  });
  const lines = sketch("lines", (pen, sheet) => {
    fill(pen, sheet, "--map-tint");
    if (sheet.zoom >= 2.5) stroke(pen, sheet, states, 0.8, 0.36);
    stroke(pen, sheet, countries, 1, 0.55);
    stroke(pen, sheet, land, 1, 0.7);
  });
  return [ground, lines];
}
