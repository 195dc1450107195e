// A path from the side: over the curved earth, or over a flat one if it is far beyond the horizon.

import { chart, line, points, text } from "./charts.js";
import { defined } from "./defined.js";
import { svg } from "./dom.js";
import {
  distance,
  distanceUnit,
  height,
  heightUnit,
  inDistanceUnit,
  inHeightUnit,
  sentenceCase,
} from "./format.js";
import { BLOCKED, topOf } from "./path_charts.js";
import { roundValues, scale } from "./scales.js";

/** @import { Attributes, Child } from "./dom.js" */
/** @import { Scale } from "./scales.js" */

/** @typedef {(point: Api.ProfilePoint) => number} HeightOf In metres. */
/**
 * @typedef {object} Picture
 * @property {string} label
 * @property {string} caption Follows the unit of height.
 * @property {Scale} y Of a height in metres.
 * @property {number[]} levels The heights to label, in the visitor's unit.
 * @property {Child} shapes
 * @property {(point: Api.ProfilePoint) => string} describe
 */

const [LEFT, RIGHT, TOP, BOTTOM] = [40, 394, 20, 180];
const DOME_M = 150; // the earth's bulge on a path of about 100 km
const LABEL_ROOM = 14;

/**
 * Whether the earth's bulge alone blocks the path, and would dwarf everything else in a picture.
 * @param {Api.ProfilePoint[]} profile
 */
function isFarBeyondHorizon(profile) {
  const lowest = Math.min(...profile.map((point) => point.ground_m));
  return profile.some(({ bulge_m, line_m }) => bulge_m > DOME_M && lowest + bulge_m > line_m);
}

/** @param {Api.PathResult} path @param {Scale} x @returns {Picture} */
function curvedEarth({ profile, ducts }, x) {
  /** @param {Api.DuctStretch} duct */
  const within = (duct) =>
    profile.filter((p) => p.distance_km >= duct.from_km && p.distance_km <= duct.to_km + 1);
  /** @param {Api.DuctStretch} duct @param {number} metres */
  const edge = (duct, metres) => within(duct).map((p) => [p.distance_km, p.bulge_m + metres]);
  const bands = ducts.map((duct) => [
    ...edge(duct, duct.top_m),
    ...edge(duct, duct.bottom_m).reverse(),
  ]);
  const all = profile
    .flatMap((point) => [point.ground_m, point.fresnel_m, point.line_m, topOf(point)])
    .concat(bands.flat().map(([, m]) => m));
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const [low, high] = [least - 0.06 * (most - least), most + 0.08 * (most - least)];
  const y = scale(low, high, BOTTOM, TOP);
  /** @param {HeightOf} pick */
  const trace = (pick) => profile.map((point) => [x(point.distance_km), y(pick(point))]);
  /** @param {HeightOf} upper @param {HeightOf} lower @param {string} fill */
  const between = (upper, lower, fill, opacity = 1) =>
    svg("polygon", { points: points([...trace(upper), ...trace(lower).reverse()]), fill, opacity });
  /** @param {HeightOf} pick @param {string} stroke @param {Attributes} more */
  const curve = (pick, stroke, more) =>
    svg("polyline", { points: points(trace(pick)), fill: "none", stroke, ...more });
  const shapes = [
    between(
      (p) => p.foliage_m,
      () => low,
      "var(--trees)",
    ),
    between(
      (p) => p.adjusted_ground_m,
      () => low,
      "var(--ground)",
    ),
    between(
      (p) => Math.max(topOf(p), p.line_m),
      (p) => p.line_m,
      BLOCKED,
    ),
    bands.map((band) =>
      svg(
        "polygon",
        {
          points: points(band.map(([km, m]) => [x(km), y(m)])),
          fill: "var(--accent)",
          opacity: 0.25,
        },
        svg("title", null, "Duct"),
      ),
    ),
    curve((p) => p.ground_m, "var(--muted)", { "stroke-width": 0.6 }),
    between(
      (p) => 2 * p.line_m - p.fresnel_m,
      (p) => p.fresnel_m,
      "var(--cool)",
      0.22,
    ),
    curve((p) => p.fresnel_60_m, "var(--cool)", { "stroke-dasharray": "3 3" }),
    curve((p) => p.line_m, "var(--ink)", { "stroke-width": 1.4 }),
  ];
  return {
    label: "The terrain along the path",
    caption: "",
    y,
    levels: roundValues(inHeightUnit(low), inHeightUnit(high), 5),
    shapes,
    describe: (point) => `clear by ${height(point.line_m - topOf(point))}`,
  };
}

/**
 * The name of each kind of duct, on its longest stretch.
 * @param {Api.DuctStretch[]} ducts
 * @param {Scale} x
 * @param {Scale} y
 */
function ductNames(ducts, x, y) {
  const longestLast = ducts.toSorted((a, b) => a.to_km - a.from_km - (b.to_km - b.from_km));
  return [...new Map(longestLast.map((duct) => [duct.kind, duct])).values()].map((duct) => {
    const middle = (x(duct.from_km) + x(duct.to_km)) / 2;
    return text(
      Math.min(Math.max(middle, LEFT + 85), RIGHT - 85),
      (y(duct.top_m) + y(duct.bottom_m)) / 2 + 4,
      sentenceCase(duct.kind),
      "middle",
      { class: "strong haloed" },
    );
  });
}

/**
 * Heights are stretched near the ground, so that a mast and a duct far above it both show.
 * @param {Api.PathResult} path
 * @param {Scale} x
 * @returns {Picture}
 */
function flatEarth({ profile, ducts }, x) {
  const unit = inHeightUnit(1);
  const grounds = profile.map((point) => point.ground_m);
  const floor = Math.floor((Math.min(...grounds) * unit) / 10) * 10; // in the visitor's unit
  const tops = [...grounds, ...profile.map((p) => p.line_m), ...ducts.map((duct) => duct.top_m)];
  const span = Math.max(1.3 * (Math.max(...tops) * unit - floor), 300 * unit);
  const stretch = scale(0, Math.sqrt(span), BOTTOM - 8, TOP);
  /** @param {number} metres */
  const y = (metres) => stretch(Math.sqrt(Math.max(metres * unit - floor, 0)));

  const levels = [floor];
  for (const step of [10, 50, 100, 200, 500, 1000, 2000, 5000, 10_000]) {
    const level = Math.ceil((floor + step) / step) * step;
    const room = y(defined(levels.at(-1)) / unit) - y(level / unit);
    if (level < floor + span && room > 1.4 * LABEL_ROOM) levels.push(level);
  }

  const outline = profile.map((point) => [x(point.distance_km), y(point.ground_m)]);
  const sea = profile
    .slice(1)
    .flatMap((point, n) =>
      point.ground_m === 0 && profile[n].ground_m === 0
        ? `M${outline[n]}H${x(point.distance_km)}V${BOTTOM}H${outline[n][0]}z`
        : [],
    );
  /** @param {Api.DuctStretch} duct */
  const layer = ({ kind, from_km, to_km, bottom_m, top_m }) =>
    svg(
      "rect",
      {
        class: "duct",
        x: x(from_km),
        y: y(top_m),
        width: x(to_km) - x(from_km),
        height: y(bottom_m) - y(top_m),
      },
      svg("title", null, `${sentenceCase(kind)}, ${height(bottom_m)} to ${height(top_m)}`),
    );
  /** @param {Api.ProfilePoint} point */
  function describe({ distance_km: km }) {
    const duct = ducts.find(({ from_km, to_km }) => from_km <= km && km <= to_km);
    return duct ? `duct ${height(duct.bottom_m)} to ${height(duct.top_m)}` : "no duct";
  }
  const shapes = [
    ducts.map(layer),
    svg("polygon", {
      points: points([...outline, [RIGHT, BOTTOM], [LEFT, BOTTOM]]),
      fill: "var(--ground)",
    }),
    svg("path", { d: sea.join(""), fill: "var(--sea)" }),
    ductNames(ducts, x, y),
    ducts.length === 0 &&
      text((LEFT + RIGHT) / 2, TOP + 18, "No duct along the path at this hour", "middle", {
        class: "haloed",
      }),
  ];
  const label = "A cross-section of the ground, the ducts and the antennas";
  return {
    label,
    caption: "above sea level, with the earth drawn flat",
    y,
    levels,
    shapes,
    describe,
  };
}

/** @param {Api.ProfilePoint[]} profile @param {Scale} x @param {Scale} y */
function antennas(profile, x, y) {
  return [profile[0], defined(profile.at(-1))].map((end, n) => {
    const [cx, cy] = [x(end.distance_km), y(end.line_m)];
    return [
      line(cx, y(end.ground_m), cx, cy, "line"),
      svg("circle", { class: "antenna", cx, cy, r: 4 }),
      text(cx + (n ? -9 : 9), cy - 5, "AB"[n], "middle", { class: "strong haloed" }),
    ];
  });
}

/**
 * `onPoint` is told which point the crosshair is on, or null when it leaves.
 * @param {Api.PathResult} path
 * @param {(point: Api.ProfilePoint | null) => void} onPoint
 */
export function terrainChart(path, onPoint) {
  const { profile, distance_km } = path;
  const x = scale(0, distance_km, LEFT, RIGHT);
  const draw = isFarBeyondHorizon(profile) ? flatEarth : curvedEarth;
  const { label, caption, y, levels, shapes, describe } = draw(path, x);
  const cursor = line(LEFT, TOP, LEFT, BOTTOM, "cursor");
  const readout = text(LEFT, 11, caption, "start");
  cursor.style.visibility = "hidden";

  let at = 0;
  /** @param {number | null} index */
  function point(index) {
    if (index !== null) at = Math.min(Math.max(index, 0), profile.length - 1);
    const here = index === null ? null : profile[at];
    cursor.style.visibility = here ? "" : "hidden";
    readout.textContent = here
      ? `${distance(here.distance_km, 1)} · ground ${height(here.ground_m)} · ${describe(here)}`
      : caption;
    readout.classList.toggle("strong", Boolean(here));
    if (here) cursor.setAttribute("transform", `translate(${x(here.distance_km) - LEFT})`);
    onPoint(here);
  }

  const element = chart(
    200,
    `${label}. The arrow keys move along it.`,
    levels.map((value) => {
      const level = y(value / inHeightUnit(1));
      return [line(LEFT, level, RIGHT, level), text(LEFT - 4, level + 4, String(value), "end")];
    }),
    roundValues(0, inDistanceUnit(distance_km) * 0.93, 6).map((value) =>
      text(x(value / inDistanceUnit(1)), BOTTOM + 15, String(value)),
    ),
    text(RIGHT, BOTTOM + 15, distanceUnit(), "end"),
    text(LEFT - 4, 11, heightUnit(), "end"),
    shapes,
    antennas(profile, x, y),
    cursor,
    readout,
  );
  element.id = "terrain-chart";
  element.tabIndex = 0;
  element.addEventListener("pointermove", ({ clientX }) => {
    const box = element.getBoundingClientRect();
    const km = scale(LEFT, RIGHT, 0, distance_km)(((clientX - box.left) * 400) / box.width);
    point(profile.findLastIndex((each) => each.distance_km <= km));
  });
  element.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) point(at + step * Math.ceil(profile.length / 50));
  });
  for (const name of ["pointerleave", "blur"]) element.addEventListener(name, () => point(null));
  return element;
}
