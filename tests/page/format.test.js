import "./browser.js";
import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { degrees } from "../../microwaveprop/web/static/js/bearings.js";
import {
  DISTANCE,
  HEIGHT,
  shownLength,
  typedLength,
} from "../../microwaveprop/web/static/js/form.js";
import {
  age,
  answeredMoment,
  clock,
  distance,
  height,
  moment,
  span,
  tick,
} from "../../microwaveprop/web/static/js/format.js";
import { state } from "../../microwaveprop/web/static/js/state.js";

process.env.TZ = "America/Chicago";
Date.now = () => Date.parse("2024-07-04T12:00Z"); // a Thursday
beforeEach(() => Object.assign(state, { units: "km", zone: "utc", time: "" }));

test("a day is named more fully the further off it is", () => {
  assert.equal(moment("2024-07-06T06:00Z"), "Sat 06:00 UTC");
  assert.equal(moment("2024-07-10T06:00Z"), "Wed 10 Jul 06:00 UTC");
  assert.equal(moment("2024-06-01T06:00Z"), "1 Jun 2024 06:00 UTC");
});

test("times follow the chosen clock, and an axis names midnight by its day", () => {
  const times = ["2024-07-05T00:00Z", "2024-07-05T05:00Z"];
  assert.deepEqual(times.map(tick), ["Fri", "05Z"]);
  state.zone = "local";
  assert.deepEqual(times.map(tick), ["19h", "Fri"]);
  assert.equal(clock(times[0]), "19:00 local");
});

test("an answer from a neighbouring hour says so", () => {
  state.time = "2024-07-05T04:00Z";
  assert.equal(answeredMoment(state.time), "Fri 04:00 UTC");
  assert.equal(answeredMoment("2024-07-05T06:00Z"), "Fri 04:00 UTC, from the 06:00 UTC step");
});

test("an age is given in a unit that suits it", () => {
  assert.deepEqual([1.5, 30, 72, 3 * 365 * 24].map(age), ["90 min", "30 h", "3 days", "3 years"]);
});

test("lengths are shown in the chosen units", () => {
  const shown = () => [distance(42.195, 1), height(8849), span([100, 1000]), span(null)];
  assert.deepEqual(shown(), ["42.2 km", "8849 m", "100–1000", "–"]);
  state.units = "mi";
  assert.deepEqual(shown(), ["26.2 mi", "29032 ft", "62–621", "–"]);
});

test("a bare length gets its unit only while the page is in miles", () => {
  assert.equal(typedLength("30", HEIGHT), "30");
  state.units = "mi";
  assert.equal(typedLength("30", HEIGHT), "30ft");
  assert.equal(typedLength("30", DISTANCE), "30mi");
  assert.equal(typedLength("9m", HEIGHT), "9m");
  assert.equal(shownLength("30", HEIGHT), "30m");
});

test("a bearing that rounds to 360° is shown as 0°", () => {
  assert.deepEqual(
    [degrees(359.6), degrees(359.6, 1), degrees(359.96, 1)],
    ["0°", "359.6°", "0.0°"],
  );
});
