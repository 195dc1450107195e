import assert from "node:assert/strict";
import { test } from "node:test";
import { isNight } from "../../microwaveprop/web/static/js/sun.js";

const MINUTE_MS = 60_000;
const LONDON = { lat: 51.507, lng: -0.128 };
const SYDNEY = { lat: -33.868, lng: 151.209 };

// The almanacs' times for the solstices, to the minute.
for (const [name, place, rise, set] of [
  ["London in June", LONDON, "2024-06-21T04:43+01:00", "2024-06-21T21:22+01:00"],
  ["London in December", LONDON, "2024-12-21T08:04Z", "2024-12-21T15:54Z"],
  ["Sydney in June", SYDNEY, "2024-06-21T07:00+10:00", "2024-06-21T16:54+10:00"],
]) {
  test(`the sun rises and sets within two minutes of the almanac: ${name}`, () => {
    const around = (time) => [-2, 2].map((n) => isNight(Date.parse(time) + n * MINUTE_MS, place));
    assert.deepEqual(around(rise), [true, false]);
    assert.deepEqual(around(set), [false, true]);
  });
}

test("Svalbard has a midnight sun and a polar night", () => {
  const place = { lat: 78.2, lng: 15.6 };
  assert.equal(isNight(Date.parse("2024-06-21T23:00Z"), place), false);
  assert.equal(isNight(Date.parse("2024-12-21T11:00Z"), place), true);
});
