// With `?embed`, the page is the map alone, for a frame on another site.

import { $, $as } from "./dom.js";
import { map } from "./map.js";
import { follow, link } from "./state.js";

export function startEmbedded() {
  document.documentElement.classList.add("embedded");
  map.scrollWheelZoom.disable(); // the wheel belongs to the page around the frame
  $("#map").setAttribute("aria-label", "Forecast map. Arrow keys move it.");
  follow(link, (address) => {
    $as(HTMLAnchorElement, "#full-page").href = address.replace("?embed", "");
  });
}
