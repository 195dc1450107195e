// The charts of a path: its profile, and its margin by the hour.

import { chart, line, points, text, timeFrame } from "./charts.js";
import { defined } from "./defined.js";
import { svg } from "./dom.js";
import {
  distance,
  distanceUnit,
  height,
  heightUnit,
  inDistanceUnit,
  inHeightUnit,
  moment,
} from "./format.js";
import { roundValues, scale } from "./scales.js";

/** @import { Attributes } from "./dom.js" */

/** @typedef {(point: Api.ProfilePoint) => number} HeightOf In metres. */

export const BLOCKED = "#ff9044";

/**
 * The margins in the weaker direction, since a contact needs both.
 * @template {Api.PathHour | Api.PathResult} Signal
 * @param {Signal} signal
 * @returns {Signal}
 */
export function weakerWay(signal) {
  const shortfall = Math.max(signal.margin_db - (signal.reverse_margin_db ?? Infinity), 0);
  return {
    ...signal,
    margin_db: signal.margin_db - shortfall,
    margin_low_db: signal.margin_low_db - shortfall,
    margin_high_db: signal.margin_high_db - shortfall,
    usual_margin_db: signal.usual_margin_db - shortfall,
  };
}

/** @param {Api.ProfilePoint} point */
export const topOf = (point) => Math.max(point.adjusted_ground_m, point.foliage_m);
/** @param {number} db */
export const signed = (db, digits = 1) =>
  `${Number(db.toFixed(digits)) < 0 ? "−" : "+"}${Math.abs(db).toFixed(digits)}`;

/**
 * `onPoint` is told which point the crosshair is on, or null when it leaves.
 * @param {Api.PathResult} path
 * @param {(point: Api.ProfilePoint | null) => void} onPoint
 */
export function terrainChart({ profile, distance_km, ducts }, onPoint) {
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
  const [left, right, top, bottom] = [40, 394, 20, 180];
  const [x, y] = [scale(0, distance_km, left, right), scale(low, high, bottom, top)];
  /** @param {HeightOf} pick */
  const trace = (pick) => profile.map((point) => [x(point.distance_km), y(pick(point))]);
  /** @param {HeightOf} upper @param {HeightOf} lower @param {string} fill */
  const between = (upper, lower, fill, opacity = 1) =>
    svg("polygon", { points: points([...trace(upper), ...trace(lower).reverse()]), fill, opacity });
  /** @param {HeightOf} pick @param {string} stroke @param {Attributes} more */
  const curve = (pick, stroke, more) =>
    svg("polyline", { points: points(trace(pick)), fill: "none", stroke, ...more });
  const cursor = line(left, top, left, bottom, "cursor");
  const readout = text(right, 11, "", "end", { class: "strong" });
  cursor.style.visibility = "hidden";

  let at = 0;
  /** @param {number | null} index */
  function point(index) {
    if (index !== null) at = Math.min(Math.max(index, 0), profile.length - 1);
    const here = index === null ? null : profile[at];
    cursor.style.visibility = here ? "" : "hidden";
    readout.textContent = here
      ? `${distance(here.distance_km, 1)} · ground ${height(here.ground_m)} · clear by ${height(here.line_m - topOf(here))}`
      : "";
    if (here) cursor.setAttribute("transform", `translate(${x(here.distance_km) - left})`);
    onPoint(here);
  }

  const element = chart(
    200,
    "The terrain along the path. The arrow keys move along it.",
    roundValues(inHeightUnit(low), inHeightUnit(high), 5).map((value) => {
      const level = y(value / inHeightUnit(1));
      return [line(left, level, right, level), text(left - 4, level + 4, String(value), "end")];
    }),
    roundValues(0, inDistanceUnit(distance_km) * 0.93, 6).map((value) =>
      text(x(value / inDistanceUnit(1)), bottom + 15, String(value)),
    ),
    text(right, bottom + 15, distanceUnit(), "end"),
    text(left - 4, 11, heightUnit(), "end"),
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
    [profile[0], defined(profile.at(-1))].map((end) =>
      line(x(end.distance_km), y(end.ground_m), x(end.distance_km), y(end.line_m), "line"),
    ),
    cursor,
    readout,
  );
  element.id = "terrain-chart";
  element.tabIndex = 0;
  element.addEventListener("pointermove", ({ clientX }) => {
    const box = element.getBoundingClientRect();
    const km = scale(left, right, 0, distance_km)(((clientX - box.left) * 400) / box.width);
    point(profile.findLastIndex((each) => each.distance_km <= km));
  });
  element.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) point(at + step * Math.ceil(profile.length / 50));
  });
  for (const name of ["pointerleave", "blur"]) element.addEventListener(name, () => point(null));
  return element;
}

/**
 * The margin by hour. Hours that rain closes are drawn at the bottom of the chart, since their
 * very low margins would flatten the rest of the curve.
 * @param {Api.PathResult} path
 * @param {string} chosen
 * @param {number[]} second The wave model's margins, for as many hours as are known.
 */
export function marginChart({ timeline: hours, best_time }, chosen, second = []) {
  const timeline = hours.map(weakerWay);
  const dry = timeline.filter((hour) => !hour.closed_by_rain);
  const all = [
    ...dry.flatMap((hour) => [hour.margin_low_db, hour.margin_high_db]),
    ...timeline.map((hour) => hour.usual_margin_db),
    ...second,
  ];
  const pad = Math.max(2, (Math.max(...all) - Math.min(...all)) * 0.15);
  const [least, most] = [Math.min(...all) - pad, Math.max(...all) + pad];
  /** @param {Api.PathHour} hour */
  const describe = (hour) =>
    hour.closed_by_rain ? "closed by rain" : `${signed(hour.margin_db, 0)} dB by ${hour.mechanism}`;
  const frame = timeFrame(timeline, least, most, chosen, describe);
  /** @param {number[]} values */
  const trace = (values) => values.map((db, n) => [frame.x(n), frame.y(Math.max(db, least))]);
  const path = trace(timeline.map((hour) => hour.margin_db));
  const low = trace(timeline.map((hour) => hour.margin_low_db));
  const high = trace(timeline.map((hour) => hour.margin_high_db));
  const usual = trace(timeline.map((hour) => hour.usual_margin_db));
  const [usualX, usualY] = defined(usual.at(-1));
  const best = timeline.findIndex((hour) => hour.valid_time === best_time);
  /** @param {Api.PathHour} hour */
  const colour = (hour) => (hour.margin_db >= 0 ? "var(--accent)" : BLOCKED);
  return chart(
    146,
    `The margin by hour, best at ${moment(defined(best_time))}`,
    frame.axes,
    svg("polygon", {
      points: points([...high, ...low.reverse()]),
      fill: "var(--accent)",
      opacity: 0.2,
    }),
    svg("polyline", {
      points: points(usual),
      fill: "none",
      stroke: "var(--muted)",
      "stroke-dasharray": "4 3",
    }),
    text(usualX, usualY + 11, "usual", "end"),
    svg("polyline", { class: "line", points: points(path) }),
    svg("polyline", { class: "line second", points: points(trace(second)) }),
    path.map(([cx, cy], n) =>
      svg("circle", {
        cx,
        cy,
        r: frame.radius(n),
        fill: timeline[n].closed_by_rain ? "var(--cool)" : colour(timeline[n]),
      }),
    ),
    !timeline[best].closed_by_rain &&
      frame.mark(best, timeline[best].margin_db, signed(timeline[best].margin_db, 0)),
    frame.targets,
  );
}
