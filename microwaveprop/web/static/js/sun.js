// Day and night. After the US Naval Observatory's "Computing Approximate Solar Coordinates".

const DAY_MS = 86_400_000;
const J2000_MS = Date.UTC(2000, 0, 1, 12);
const SUNSET_DEG = -0.833;
const RADIANS = Math.PI / 180;
/** @param {number} degrees */
const sin = (degrees) => Math.sin(degrees * RADIANS);
/** @param {number} degrees */
const cos = (degrees) => Math.cos(degrees * RADIANS);

/** @param {number} ms @param {L.LatLngLiteral} place */
export function isNight(ms, { lat, lng }) {
  const days = (ms - J2000_MS) / DAY_MS;
  const anomaly = 357.529 + 0.98560028 * days;
  const longitude = 280.459 + 0.98564736 * days + 1.915 * sin(anomaly) + 0.02 * sin(2 * anomaly);
  const tilt = 23.439;
  const ascension = Math.atan2(cos(tilt) * sin(longitude), cos(longitude)) / RADIANS;
  const declination = Math.asin(sin(tilt) * sin(longitude)) / RADIANS;
  const hourAngle = 280.4606 + 360.9856474 * days + lng - ascension;
  return (
    sin(lat) * sin(declination) + cos(lat) * cos(declination) * cos(hourAngle) < sin(SUNSET_DEG)
  );
}
