// The strip above the map that says what is wrong with the forecast.

import { $, h, show } from "./dom.js";

/** @import { Child } from "./dom.js" */

let [shown, closed] = ["", ""]; // titles

/**
 * An empty title takes the notice away. One that was closed stays so until the trouble changes.
 * @param {string} title
 * @param {Child} [text]
 */
export function notify(title, text, busy = false) {
  if (title !== shown) closed = "";
  shown = title;
  $("#notice").hidden = title === closed;
  $("#notice").classList.toggle("busy", busy);
  show($("#notice p"), h("strong", null, title), " ", text);
}

$("#close-notice").addEventListener("click", () => {
  closed = shown;
  $("#notice").hidden = true;
});
