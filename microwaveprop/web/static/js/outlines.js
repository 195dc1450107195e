// Land, coasts and borders for the offline map.

import { colour, onUnitWorld, sketch } from "./sketch.js";

// Land is cut along 180° and round the pole, and those cuts are no coast.
const onCut = ([lon, lat]) => Math.abs(lon) > 179.99 || lat < -85;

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

/** Call `draw` with the shapes in view, joined, for each copy of the world. */
function inView(pen, { bounds, world, origin, shifts }, shapes, part, draw) {
  for (const shift of shifts) {
    const offset = origin.subtract([shift, 0]);
    const view = L.bounds(
      [bounds.min, bounds.max].map((corner) => corner.add(offset).divideBy(world)),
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
  const { features } = await (await fetch("static/data/outlines.geojson")).json();
  const named = (name) =>
    features.find(({ properties }) => properties.name === name).geometry.coordinates;
  const land = named("land").flat().map(trace);
  const [countries, states] = ["countries", "states"].map((name) => named(name).map(trace));

  function fill(pen, sheet, name) {
    pen.fillStyle = colour(name);
    inView(pen, sheet, land, "area", (path) => pen.fill(path, "evenodd"));
  }
  function stroke(pen, sheet, shapes, lineWidth, globalAlpha) {
    pen.lineJoin = "round";
    inView(pen, sheet, shapes, "edge", (path) => {
      // A rim a pixel to one side keeps the line visible where the weather is of its own shade.
      Object.assign(pen, { strokeStyle: colour("--map-line-rim"), lineWidth, globalAlpha });
      pen.translate(0.8, 0.8);
      pen.stroke(path);
      pen.translate(-0.8, -0.8);
      pen.strokeStyle = colour("--map-line");
      pen.stroke(path);
    });
  }
  const ground = sketch("land", (pen, sheet) => fill(pen, sheet, "--map-land"));
  const lines = sketch("lines", (pen, sheet) => {
    fill(pen, sheet, "--map-tint");
    if (sheet.zoom >= 2.5) stroke(pen, sheet, states, 0.8, 0.36);
    stroke(pen, sheet, countries, 1, 0.55);
    stroke(pen, sheet, land, 1, 0.7);
  });
  return [ground, lines];
}
