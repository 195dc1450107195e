// The panel beside the map, which each view fills.

import { latestOnly, persist } from "./api.js";
import { $, h, icon, show } from "./dom.js";
import { tierOf } from "./format.js";

/** @import { Child } from "./dom.js" */

/**
 * One of the page's views. Only one is shown at a time.
 * @template Question
 * @typedef {object} View
 * @property {string} title The text of its tab. A view with an empty title has no tab.
 * @property {() => Question} question All that it needs of the state, but for the units and the
 *   clock. It is drawn again whenever this changes.
 * @property {(place: string) => void} pick Take a place that was clicked or searched for.
 * @property {() => void} close Answer the close button or Escape.
 * @property {() => void} leave Take its layers off the map.
 * @property {(question: Question) => void} draw
 */

const UNFOLDED_SQUARES = 16;
const panel = $("#panel");
const beginLoading = latestOnly();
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

/** Every square, folded away if there are many. @param {string[]} squares @param {string} id */
export function squareList(squares, id) {
  const names = squares.toSorted().join(", ");
  if (squares.length <= UNFOLDED_SQUARES) return names && note(`Squares: ${names}`);
  return h("details", { id }, h("summary", null, `${squares.length} squares`), note(names));
}

export function closePanel() {
  beginLoading();
  panel.hidden = true;
  show(panel);
}

/**
 * Fill the panel with what `build(signal)` resolves to. A newer call cancels this one.
 * `frame()` gives what stands above the message while loading and after a failure.
 * @param {() => Child} frame
 * @param {(signal: AbortSignal) => Promise<Child>} build
 * @param {() => void} [clear] Takes the last answer off the map after a failure.
 */
export function fillPanel(frame, build, clear) {
  const signal = beginLoading();
  if (panel.hidden) show(panel, frame(), note("Loading…"));
  panel.hidden = false;
  panel.setAttribute("aria-busy", "true");
  filling = new Promise((done) => {
    signal.addEventListener("abort", () => done());
    /** @param {Child} content */
    function finish(content) {
      if (signal.aborted) return;
      show(panel, content);
      panel.setAttribute("aria-busy", "false");
      done();
    }
    persist(
      () => build(signal).then(finish),
      (message) => {
        clear?.();
        finish([frame(), callout("warn", "", message)]);
      },
      signal,
    );
  });
}

/** Settles once the panel shows its answer, or why there is none. */
export const panelFilled = () => filling;

/**
 * A part of the panel that fills itself in later.
 * @param {{id?: string, title?: string, waiting?: string}} part
 * @param {AbortSignal} signal
 * @param {() => Promise<Child>} build
 */
export function later({ id, title, waiting = "Working…" }, signal, build) {
  const part = h("div", { id });
  /** @param {Child} content */
  const put = (content) => show(part, title && h("h3", null, title), content);
  put(h("div", { class: "awaited" }, note(waiting)));
  persist(
    () => build().then(put),
    (message) => put(callout("warn", "", message)),
    signal,
  );
  return part;
}
