// The panel beside the map, which each view fills.

import { $, h, icon, show } from "./dom.js";
import { moment, tierOf } from "./format.js";

/** @import { Child } from "./dom.js" */
/** @import { Topic } from "./state.js" */

/**
 * One of the page's views. Only one is shown at a time.
 * @typedef {object} View
 * @property {string} title The text of its tab. A view with an empty title has no tab.
 * @property {Topic[]} follows It is drawn again when one of these changes.
 * @property {(place: string) => void} pick Take a place that was clicked or searched for.
 * @property {() => void} close Answer the close button or Escape.
 * @property {() => void} leave Take its layers off the map.
 * @property {() => void} draw
 */

const panel = $("#panel");
/** @type {AbortController | undefined} */
let loading;
/** @type {Promise<void> | undefined} */
let filling;

/** @param {string} title @param {string} subtitle @param {() => void} close */
export const heading = (title, subtitle, close) =>
  h(
    "div",
    { class: "heading" },
    h("div", null, h("h2", null, title), h("p", { class: "note" }, subtitle)),
    close &&
      h(
        "button",
        { class: "icon", id: "close", "aria-label": "Close", onclick: close },
        icon("M4 4l12 12M16 4L4 16"),
      ),
  );

/** @param {number} score */
export const badge = (score, size = "") =>
  h("span", { class: `badge ${size}`, style: { background: tierOf(score).colour } }, score);

/** @param {string} kind @param {Child} title @param {Child} text */
export const callout = (kind, title, text) =>
  h("p", { class: `callout ${kind}` }, title && h("strong", null, title), text);

/** @param {Child[]} text */
export const note = (...text) => h("p", { class: "note" }, text);

/** @param {{start: string, end: string}} period */
export const period = ({ start, end }) => `${moment(start)} to ${moment(end)}`;

export function closePanel() {
  loading?.abort();
  panel.hidden = true;
  show(panel);
}

/**
 * Fill the panel with what `build(signal)` resolves to. A newer call cancels this one.
 * `frame()` gives what stands above the message while loading and after a failure.
 * @param {() => Child} frame
 * @param {(signal: AbortSignal) => Promise<Child>} build
 */
export function fillPanel(frame, build) {
  filling = fill(frame, build);
}

export const panelFilled = () => filling;

/** @param {() => Child} frame @param {(signal: AbortSignal) => Promise<Child>} build */
async function fill(frame, build) {
  loading?.abort();
  loading = new AbortController();
  const { signal } = loading;
  if (panel.hidden) show(panel, frame(), note("Loading…"));
  panel.hidden = false;
  panel.setAttribute("aria-busy", "true");
  const content = await build(signal).catch((error) => {
    if (error instanceof TypeError) throw error; // a bug in the page, not a message from the server
    return [frame(), callout("warn", "", error.message)];
  });
  if (signal.aborted) return;
  show(panel, content);
  panel.setAttribute("aria-busy", "false");
}
