// A link to this view, and the code of a frame that shows its map on another site.

import { $, h, show, toast } from "./dom.js";
import { mapView } from "./map.js";
import { note } from "./panel.js";
import { link, state } from "./state.js";
import { NO_STATION } from "./state_shape.js";

/** The frame follows the present. The forecast's map is the same for every place and station. */
function frameCode() {
  const isWeather = !["reach", "path", "coverage"].includes(state.view);
  const forAnyone = isWeather && { view: "forecast", place: "", station: NO_STATION };
  const address = new URL(link({ ...forAnyone, map: mapView(), time: "" }));
  address.search = "embed";
  const size = { width: "100%", height: 480 };
  return h("iframe", { src: address.href, title: "Propagation forecast", ...size }).outerHTML;
}

/** @param {HTMLElement} code @param {string} done */
async function copy(code, done) {
  try {
    await navigator.clipboard.writeText(code.textContent);
    $("#sharing").hidePopover();
    toast(done, "good");
  } catch {
    // Over plain HTTP, browsers offer no clipboard.
    getSelection()?.selectAllChildren(code);
    toast("This browser will not copy it for you. It is selected, so copy it from there.");
  }
}

function contents() {
  // Always include the map's position, or the link would open on its reader's station or region.
  const url = link({ map: mapView() });
  const address = h("code", { id: "link" }, url);
  const frame = h("code", { id: "frame-code" }, frameCode());
  const copyLink = () => copy(address, "Link copied. It opens on what you see now.");
  const copyFrame = () => copy(frame, "Code copied. Paste it into your site's HTML.");
  // Closing the system's dialog counts as a failure, and needs no message.
  const send = () => navigator.share({ title: document.title, url }).catch(() => {});
  return [
    h("h2", null, "Share this view"),
    address,
    h(
      "p",
      { class: "switches" },
      h("button", { class: "primary", onclick: copyLink }, "Copy the link"),
      "share" in navigator && h("button", { onclick: send }, "Send…"),
    ),
    h("h2", null, "Put the map on your site"),
    note("The frame shows the map alone, and always the latest forecast."),
    frame,
    h("p", { class: "switches" }, h("button", { onclick: copyFrame }, "Copy the code")),
  ];
}

export function startSharing() {
  $("#sharing").addEventListener("beforetoggle", ({ newState }) => {
    if (newState === "open") show($("#sharing"), contents());
  });
}
