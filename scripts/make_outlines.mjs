// Rebuild the map outlines. In a folder where
//   npm install us-atlas world-atlas topojson-client
// has run:  node make_outlines.mjs > microwaveprop/products/data/outlines.geojson
import { createRequire } from "node:module";

const require = createRequire(`${process.cwd()}/`);
const { feature, mesh } = require("topojson-client");
const us = require("us-atlas/states-10m.json");
const fine = require("world-atlas/countries-50m.json");
const coarse = require("world-atlas/countries-110m.json");

const USA = "840";
const NEIGHBOURS = ["124", "484", "044", "192"]; // Canada, Mexico, the Bahamas, Cuba
const near = (country) => NEIGHBOURS.includes(country.id);
const far = (country) => !near(country) && country.id !== USA && country.id !== "010";

// A ring that crosses the 180th meridian is made continuous, or it would streak across the map.
function tidy(line) {
  let shift = 0;
  const digits = (value) => Math.round(value * 1000) / 1000;
  return line.map(([lon, lat], n) => {
    if (n) shift -= 360 * Math.round((lon - line[n - 1][0]) / 360);
    return [digits(lon + shift), digits(lat)];
  });
}

const polygons = (features) =>
  features.flatMap(({ geometry: { type, coordinates } }) =>
    (type === "Polygon" ? [coordinates] : coordinates).map((rings) => rings.map(tidy)),
  );
const countries = (atlas) => feature(atlas, atlas.objects.countries).features;
const belowArctic = ([ring]) => ring.some(([, lat]) => lat < 60);
const named = (name, type, coordinates) => ({
  type: "Feature",
  properties: { name },
  geometry: { type, coordinates },
});

const features = [
  named("land", "MultiPolygon", [
    ...polygons(feature(us, us.objects.nation).features),
    ...polygons(countries(fine).filter(near)).filter(belowArctic),
    ...polygons(countries(coarse).filter(far)),
  ]),
  named("states", "MultiLineString", mesh(us, us.objects.states, (a, b) => a !== b).coordinates.map(tidy)),
];
const credit = "US Census Bureau and Natural Earth (public domain), by way of us-atlas and world-atlas";
console.log(JSON.stringify({ type: "FeatureCollection", credit, features }));
