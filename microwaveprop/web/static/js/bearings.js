// Which way to point, large enough to read at the foot of the mast.

import { h, svg } from "./dom.js";

export const degrees = (value, digits = 0) =>
  `${(Number(value.toFixed(digits)) % 360).toFixed(digits)}°`;

const compass = (bearing) =>
  svg(
    "svg",
    { class: "compass", viewBox: "-24 -24 48 48", "aria-hidden": "true" },
    svg("circle", { r: 21 }),
    svg("path", { class: "north", d: "M0-24v7" }),
    svg("path", { class: "needle", d: "M0-16l8 27l-8-6l-8 6z", transform: `rotate(${bearing})` }),
  );

export const figure = (value, caption) =>
  h("div", { class: "figure" }, h("strong", null, value), " ", h("span", null, caption));

/** The magnetic bearing is missing for years that the magnetic model does not cover. */
export const bearings = (trueDeg, magneticDeg, digits, ...more) =>
  h(
    "div",
    { class: "bearings" },
    compass(trueDeg),
    figure(degrees(trueDeg, digits), "true"),
    magneticDeg != null && figure(degrees(magneticDeg, digits), "magnetic"),
    more,
  );
