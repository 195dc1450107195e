// The panel beside the map, which each view fills.

import { $, h, icon, show } from "./dom.js";
import { moment, tierOf } from "./format.js";

const panel = $("#panel");
let loading, filling;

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

export const badge = (score, size = "") =>
  h("span", { class: `badge ${size}`, style: { background: tierOf(score).colour } }, score);

export const callout = (kind, title, text) =>
  h("p", { class: `callout ${kind}` }, title && h("strong", null, title), text);

export const note = (...text) => h("p", { class: "note" }, text);

export const period = ({ start, end }) => `${moment(start)} to ${moment(end)}`;

export function closePanel() {
  loading?.abort();
  panel.hidden = true;
  show(panel);
}

/**
 * Fill the panel with what `build(signal)` resolves to. A newer call cancels this one.
 * `frame()` gives what stands above the message while loading and after a failure.
 */
export function fillPanel(frame, build) {
  filling = fill(frame, build);
}

export const panelFilled = () => filling;

async function fill(frame, build) {
  loading?.abort();
  const { signal } = (loading = new AbortController());
  if (panel.hidden) show(panel, frame(), note("Loading…"));
  panel.hidden = false;
  panel.setAttribute("aria-busy", "true");
  const content = await build(signal).catch((error) => {
    if (error instanceof TypeError) throw error; // a fault of ours, not an answer
    return [frame(), callout("warn", "", error.message)];
  });
  if (signal.aborted) return;
  show(panel, content);
  panel.setAttribute("aria-busy", "false");
}
