// Colour scales, given as [value, "#rrggbb"] stops.

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** Red, green and blue at this value. */
export function colourAt(stops, value) {
  const above = stops.findIndex(([at]) => at > value);
  if (above <= 0) return channels(stops.at(above)[1]);
  const [[low, from], [high, to]] = [stops[above - 1], stops[above]];
  const share = (value - low) / (high - low);
  return channels(from).map((start, n) => Math.round(start + share * (channels(to)[n] - start)));
}
