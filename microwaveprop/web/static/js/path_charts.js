// A path's margin by the hour.

import { chart, points, text, timeFrame } from "./charts.js";
import { defined } from "./defined.js";
import { svg } from "./dom.js";
import { moment } from "./format.js";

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
