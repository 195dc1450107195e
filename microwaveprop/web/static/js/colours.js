// Colour scales.

/** @typedef {[value: number, colour: string][]} Stops In rising order, with colours as #rrggbb. */

/** @param {string} hex */
const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/**
 * Red, green and blue at this value.
 * @param {Stops} stops
 * @param {number} value
 */
export function colourAt(stops, value) {
  const above = stops.findIndex(([at]) => at > value);
  if (above === 0) return channels(stops[0][1]);
  if (above < 0) return channels(stops[stops.length - 1][1]);
  const [[low, from], [high, to]] = [stops[above - 1], stops[above]];
  const share = (value - low) / (high - low);
  return channels(from).map((start, n) => Math.round(start + share * (channels(to)[n] - start)));
}
