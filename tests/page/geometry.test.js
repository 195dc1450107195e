import assert from "node:assert/strict";
import { test } from "node:test";
import {
  destination,
  latLon,
  marginAt,
  squareName,
} from "../../microwaveprop/web/static/js/geometry.js";

const DEGREE_KM = 111.19493; // 6371 km × π / 180
const rounded = (point) => point.map((degrees) => Number(degrees.toFixed(3)));

test("a destination follows the great circle", () => {
  assert.deepEqual(rounded(destination([30, -97], 0, 10 * DEGREE_KM)), [40, -97]);
  // A quarter circle from the equator ends at the track's highest latitude, 90° further east.
  assert.deepEqual(rounded(destination([0, 10], 30, 90 * DEGREE_KM)), [60, 100]);
});

test("a destination's longitude runs on past 180°", () => {
  assert.deepEqual(rounded(destination([0, 179], 90, 3 * DEGREE_KM)), [0, 182]);
});

test("a point on the equator has coordinates, and one without any is refused", () => {
  assert.deepEqual(latLon({ lat: 0, lon: 0 }), [0, 0]);
  assert.throws(() => latLon({ lat: null, lon: 0 }), TypeError);
});

test("W1AW, at 41.715° N 72.727° W, is in FN31pr", () => {
  const name = (count) =>
    squareName(Math.floor((107.273 / 360) * count), Math.floor((131.715 / 180) * count), count);
  assert.deepEqual([18, 180, 4320].map(name), ["FN", "FN31", "FN31pr"]);
});

test("the locators run from AA00aa to RR99xx", () => {
  assert.equal(squareName(0, 0, 4320), "AA00aa");
  assert.equal(squareName(4319, 4319, 4320), "RR99xx");
});

const reach = {
  distances_km: [10, 20],
  radials: [
    [40, 20],
    [20, 0],
    [8, null],
    [0, -20],
  ].map((margin_db) => ({ margin_db })),
};

test("the margin is interpolated along and between the radials, also across north", () => {
  assert.equal(marginAt(reach, 0, 15), 30);
  assert.equal(marginAt(reach, 1 / 8, 15), 20);
  assert.equal(marginAt(reach, -1 / 8, 10), 20);
});

test("the margin is held before the first distance and after the last", () => {
  assert.equal(marginAt(reach, 0, 1), 40);
  assert.equal(marginAt(reach, 0, 25), 20);
});

test("the margin is unknown beside a point without weather", () => {
  assert.equal(marginAt(reach, 3 / 8, 15), NaN);
});
