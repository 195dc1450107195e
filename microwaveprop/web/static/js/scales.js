// The arithmetic of a chart's axes.

/** @typedef {(value: number) => number} Scale */

/**
 * A linear map that takes `from` to `start`, and `to` to `end`.
 * @type {(from: number, to: number, start: number, end: number) => Scale}
 */
export const scale = (from, to, start, end) => (value) =>
  start + ((value - from) / (to - from || 1)) * (end - start);

/**
 * About `count` round values within a range.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 */
export function roundValues(low, high, count) {
  const rough = (high - low || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10) * power;
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, n) => +((first + n) * step).toPrecision(10),
  );
}
