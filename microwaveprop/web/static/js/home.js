// Where the map opens for a visitor who has named no place. Nothing about them is sent anywhere.

const WORLD = [
  [-50, -150],
  [68, 170],
];
const CONUS = [
  [24.9, -125],
  [50, -66.5],
];
const EUROPE = [
  [35, -11],
  [62, 32],
];
const AUSTRALASIA = [
  [-47, 113],
  [-11, 179],
];
const AREAS = { Europe: EUROPE, Australia: AUSTRALASIA, US: CONUS };
const USUAL_LATITUDE = { America: 38, Asia: 28, Africa: 5, Atlantic: 35, Indian: -10, Pacific: 0 };
const around = ([lat, lon]) => [
  [lat - 13, lon - 24],
  [lat + 13, lon + 24],
];

/** A time zone is named for a town. Failing that, its offset gives the longitude. */
function visitorsArea(towns) {
  const parts = Intl.DateTimeFormat().resolvedOptions().timeZone.replaceAll("_", " ").split("/");
  const offsetLon = -new Date().getTimezoneOffset() / 4;
  const plausible = (lon) => Math.abs(L.Util.wrapNum(lon - offsetLon, [-180, 180])) < 45;
  const town = towns.find(([name, , lon]) => name.startsWith(parts.at(-1)) && plausible(lon));
  if (!town && parts[0] in AREAS) return AREAS[parts[0]];
  if (!town && !(parts[0] in USUAL_LATITUDE)) return WORLD;
  const centre = town ? town.slice(1, 3) : [USUAL_LATITUDE[parts[0]], offsetLon];
  return (
    Object.values(AREAS).find((area) => L.latLngBounds(area).contains(centre)) ?? around(centre)
  );
}

/** The visitor's part of the world, unless the stored forecast (TileJSON's bounds) is not of there. */
export function homeBounds(towns, forecastBounds) {
  const own = L.latLngBounds(visitorsArea(towns));
  if (!forecastBounds) return own;
  const [west, south, east, north] = forecastBounds;
  const forecast = L.latLngBounds([south, west], [north, east]);
  return forecast.contains(own.getCenter()) && east - west > 50 ? own : forecast;
}
