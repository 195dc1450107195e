// The charts of a path: its profile, and its margin by the hour.

import { chart, line, points, roundValues, scale, text, timeFrame } from "./charts.js";
import { svg } from "./dom.js";
import { distance, distanceUnit, height, heightUnit, inDistanceUnit, inHeightUnit, moment } from "./format.js";

export const BLOCKED = "#ff9044";
export const topOf = (point) => Math.max(point.adjusted_ground_m, point.foliage_m);
export const signed = (db) => `${db < 0 ? "−" : "+"}${Math.abs(db).toFixed(1)}`;

/** `onPoint` is told which point the crosshair is on, or null when it leaves. */
export function terrainChart({ profile, distance_km }, onPoint) {
  const all = profile.flatMap((point) => [point.ground_m, point.fresnel_m, point.line_m, topOf(point)]);
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const [low, high] = [least - 0.06 * (most - least), most + 0.08 * (most - least)];
  const [left, right, top, bottom] = [40, 394, 20, 180];
  const [x, y] = [scale(0, distance_km, left, right), scale(low, high, bottom, top)];
  const trace = (pick) => profile.map((point) => [x(point.distance_km), y(pick(point))]);
  const between = (upper, lower, fill, opacity = 1) =>
    svg("polygon", { points: points([...trace(upper), ...trace(lower).reverse()]), fill, opacity });
  const curve = (pick, stroke, more) => svg("polyline", { points: points(trace(pick)), fill: "none", stroke, ...more });
  const cursor = line(left, top, left, bottom, "cursor");
  const readout = text(right, 11, "", "end", { class: "strong" });
  cursor.style.visibility = "hidden";

  let at = 0;
  function point(index) {
    const here = index === null ? null : profile[(at = Math.min(Math.max(index, 0), profile.length - 1))];
    cursor.style.visibility = here ? "" : "hidden";
    readout.textContent = here ? `${distance(here.distance_km, 1)} · ground ${height(here.ground_m)} · clear by ${height(here.line_m - topOf(here))}` : "";
    if (here) cursor.setAttribute("transform", `translate(${x(here.distance_km) - left})`);
    onPoint(here);
  }

  const element = chart(200, "The terrain along the path. The arrow keys move along it.",
    roundValues(inHeightUnit(low), inHeightUnit(high), 5).map((value) => {
      const level = y(value / inHeightUnit(1));
      return [line(left, level, right, level), text(left - 4, level + 4, String(value), "end")];
    }),
    roundValues(0, inDistanceUnit(distance_km) * 0.93, 6).map((value) => text(x(value / inDistanceUnit(1)), bottom + 15, String(value))),
    text(right, bottom + 15, distanceUnit(), "end"),
    text(left - 4, 11, heightUnit(), "end"),
    between((p) => p.foliage_m, () => low, "#2f8f5b"),
    between((p) => p.adjusted_ground_m, () => low, "#5d6b52"),
    between((p) => Math.max(topOf(p), p.line_m), (p) => p.line_m, BLOCKED),
    curve((p) => p.ground_m, "var(--muted)", { "stroke-width": 0.6 }),
    between((p) => 2 * p.line_m - p.fresnel_m, (p) => p.fresnel_m, "var(--cool)", 0.22),
    curve((p) => p.fresnel_60_m, "var(--cool)", { "stroke-dasharray": "3 3" }),
    curve((p) => p.line_m, "var(--ink)", { "stroke-width": 1.4 }),
    [profile[0], profile.at(-1)].map((end) => line(x(end.distance_km), y(end.ground_m), x(end.distance_km), y(end.line_m), "line")),
    cursor,
    readout);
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

export function marginChart({ timeline, best_time }, chosen, second = []) {
  const margins = timeline.map((hour) => hour.margin_db);
  const [least, most] = [Math.min(...margins, ...second), Math.max(...margins, ...second)];
  const pad = Math.max(2, (most - least) * 0.15);
  const frame = timeFrame(timeline, least - pad, most + pad, chosen, (hour) => `${signed(hour.margin_db)} dB`);
  const path = timeline.map((hour, n) => [frame.x(n), frame.y(hour.margin_db)]);
  const best = timeline.findIndex((hour) => hour.valid_time === best_time);
  return chart(146, `The margin by hour, best at ${moment(best_time)}`,
    frame.axes,
    svg("polyline", { class: "line", points: points(path) }),
    svg("polyline", { class: "line second", points: points(second.map((db, n) => [frame.x(n), frame.y(db)])) }),
    path.map(([cx, cy], n) => svg("circle", { cx, cy, r: 2.6, fill: margins[n] >= 0 ? "var(--accent)" : BLOCKED })),
    frame.mark(best, margins[best], signed(margins[best])),
    frame.targets);
}
