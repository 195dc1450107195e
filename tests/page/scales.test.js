import assert from "node:assert/strict";
import { test } from "node:test";
import { colourAt } from "../../microwaveprop/web/static/js/colours.js";
import { roundValues, scale } from "../../microwaveprop/web/static/js/scales.js";

test("a scale is linear, and may run backwards", () => {
  assert.deepEqual([0, 37, 100].map(scale(0, 100, 200, 0)), [200, 126, 0]);
});

test("a scale of one value does not divide by zero", () => {
  assert.equal(scale(5, 5, 30, 90)(5), 30);
});

test("round values step by 1, 2, 5 or 10 and stay within the range", () => {
  assert.deepEqual(roundValues(0.5, 4.2, 4), [1, 2, 3, 4]);
  assert.deepEqual(roundValues(-25, 45, 4), [-20, 0, 20, 40]);
  assert.deepEqual(roundValues(0, 150, 5), [0, 50, 100, 150]);
  assert.deepEqual(roundValues(0, 300, 4), [0, 100, 200, 300]);
});

test("round values carry no floating-point error", () => {
  assert.deepEqual(roundValues(0.05, 0.42, 4), [0.1, 0.2, 0.3, 0.4]);
});

const STOPS = [
  [0, "#000000"],
  [10, "#c86414"],
  [50, "#ffffff"],
];

test("a colour is blended between its two stops", () => {
  assert.deepEqual(colourAt(STOPS, 5), [100, 50, 10]);
  assert.deepEqual(colourAt(STOPS, 10), [200, 100, 20]);
});

test("a value beyond the stops takes the nearest one's colour", () => {
  assert.deepEqual(colourAt(STOPS, -3), [0, 0, 0]);
  assert.deepEqual(colourAt(STOPS, 99), [255, 255, 255]);
});
