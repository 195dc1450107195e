// On an upright phone the panel is a sheet, which its handle sets to one of three heights.

import { defined } from "./defined.js";
import { $ } from "./dom.js";
import { follow, state, subject } from "./state.js";

const HEIGHTS = ["peek", "half", "full"];
const TAP_PX = 8;
const [sheet, handle] = [$("#sheet"), $("#handle")];

/** @param {string} name */
function setHeight(name) {
  sheet.dataset.height = name;
  handle.setAttribute("aria-label", name === "full" ? "Lower the details" : "Raise the details");
}

/** @param {number} steps */
function move(steps) {
  const wanted = HEIGHTS.indexOf(sheet.dataset.height ?? "") + steps;
  setHeight(HEIGHTS[Math.max(0, Math.min(wanted, HEIGHTS.length - 1))]);
}

/** A new question's answer is read from its top, unless the visitor is still filling in the form. */
function showFromTop() {
  if (document.activeElement?.matches("#panel input")) return;
  $("#panel").scrollTop = 0;
  setHeight("half");
}

export function startSheet() {
  /** @type {{y: number, height: number} | null} */
  let grip = null;
  let dragged = false;
  handle.addEventListener("pointerdown", ({ pointerId, clientY }) => {
    handle.setPointerCapture(pointerId);
    grip = { y: clientY, height: sheet.offsetHeight };
    dragged = false;
  });
  handle.addEventListener("pointermove", ({ clientY }) => {
    if (!grip) return;
    dragged ||= Math.abs(grip.y - clientY) > TAP_PX;
    if (dragged)
      sheet.style.setProperty("--height", `${Math.max(grip.height + grip.y - clientY, 40)}px`);
  });
  handle.addEventListener("lostpointercapture", () => {
    const risen = sheet.offsetHeight - defined(grip).height;
    grip = null;
    sheet.style.removeProperty("--height");
    if (dragged) move(Math.sign(risen) * (Math.abs(risen) > innerHeight / 2 ? 2 : 1));
  });
  handle.addEventListener("click", ({ detail }) => {
    // Ignore the click that ends a drag. A click from the keyboard has a `detail` of 0.
    if (dragged && detail) return;
    move(sheet.dataset.height === "full" ? -2 : 1);
  });
  follow(() => subject(state), showFromTop);
}
