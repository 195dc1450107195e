// My station: kept in the browser, edited in a dialog, and written into the state.

import { antennaList } from "./antennas.js";
import { get, messageOf, Refusal } from "./api.js";
import { $, $$, $as, h, icon, show, toast } from "./dom.js";
import { MODES, packStation, unpackRigs, unpackStation } from "./equipment.js";
import { HEIGHT, PLAIN, shownLength, typedLength } from "./form.js";
import { bandLabel, height, heightUnit } from "./format.js";
import { catalog, openedByLink, state, update, watch } from "./state.js";
import { BY_BAND, NO_STATION } from "./state_shape.js";
import { store, stored } from "./storage.js";

/** @import { PackedStation, Rig, Station } from "./equipment.js" */

const CROSS = "M4 4l12 12M16 4L4 16";
const REFUSED = [400, 422];
// Values typed into a view override the station's, so saving a station clears them.
const TYPED = {
  reach: { ...BY_BAND.reach, height: "" },
  path: { ...BY_BAND.path, a: "", height_a: "", height_b: "" },
  coverage: { site: "", height: "" },
};
const dialog = h("dialog", { id: "station", "aria-labelledby": "station-title" });

/** @type {PackedStation | null} */
let unstored = null; // the station, in a browser that keeps nothing

/** @returns {PackedStation} */
export const myStation = () => ({ ...NO_STATION, ...(unstored ?? stored("station") ?? {}) });

/** Whether the page shows the station of a link, and not the visitor's. */
export function showsSharedStation() {
  const [shown, mine] = [state.station, myStation()];
  const isGiven = Boolean(shown.qth || shown.mast || shown.rigs);
  return (
    isGiven && (shown.qth !== mine.qth || shown.mast !== mine.mast || shown.rigs !== mine.rigs)
  );
}

/** @param {PackedStation} station */
function use(station, place = station.qth) {
  const bands = unpackRigs(station.rigs).map((rig) => rig.band);
  const band = bands.includes(state.band) ? state.band : (bands[0] ?? state.band);
  update({ ...TYPED, station, band, place });
}

/** Put the visitor's own station, or none, in place of what a link gave. */
export function returnToMyStation() {
  if (showsSharedStation() || (myStation().qth && !state.station.qth))
    use(myStation(), state.place);
}

/**
 * Check the equipment by asking the server for a short path with it. This throws only if the
 * server refuses the values, and not if the server is down or fails.
 * @param {Api.Found} place
 * @param {string} mast
 * @param {Partial<Rig>} rig
 * @returns {Promise<string[]>} The server's questions, such as whether a huge gain is meant.
 */
async function check({ lat, lon }, mast, { band, power, gain, mode }) {
  const ends = {
    a: `${lat},${lon}`,
    b: `${(lat - 0.005 * Math.sign(lat || 1)).toFixed(4)},${lon}`,
  };
  const query = { ...ends, band, power, mode, gain_a: gain, height_a: mast, timeline: "false" };
  const path = await get("path", { ...query, model: "knife-edge" }).catch((error) => {
    if (error instanceof Refusal && REFUSED.includes(error.status))
      throw new Error(band ? `${bandLabel(band)}: ${error.message}` : error.message);
  });
  return path?.radio.notes.filter((text) => text.includes("?")) ?? [];
}

/** @param {Partial<Rig>} rig */
function rigRow({ band, power = "", gain = "", mode = "cw" }) {
  /**
   * @param {keyof Rig} name
   * @param {string} label
   * @param {string[][]} entries
   * @param {string | undefined} chosen
   */
  const list = (name, label, entries, chosen) =>
    h(
      "select",
      { name, "aria-label": label },
      entries.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
    );
  const remove = () => {
    row.remove();
    $("#add-band").focus();
  };
  function offerAntennas() {
    const chosen = row.querySelector("select")?.value;
    row.querySelector("[name=gain]")?.setAttribute("list", antennaList(chosen));
  }
  const row = h(
    "div",
    { class: "rig", onchange: offerAntennas },
    list(
      "band",
      "Band",
      catalog().bands.map(({ name, label }) => [name, label]),
      band,
    ),
    h("input", {
      ...PLAIN,
      name: "power",
      "aria-label": "Power",
      placeholder: "Typical",
      value: power,
    }),
    h("input", {
      ...PLAIN,
      name: "gain",
      "aria-label": "Antenna",
      list: antennaList(band),
      placeholder: "Typical",
      value: gain,
    }),
    list("mode", "Mode", Object.entries(MODES), mode),
    h(
      "button",
      { type: "button", class: "icon", "aria-label": "Remove band", onclick: remove },
      icon(CROSS),
    ),
  );
  return row;
}

/** @returns {Rig[]} */
const typedRigs = () =>
  $$(HTMLElement, "#rigs .rig").map((row) => {
    const controls = [...row.querySelectorAll("input"), ...row.querySelectorAll("select")];
    const { band, power, gain, mode } = Object.fromEntries(
      controls.map(({ name, value }) => [name, value.trim()]),
    );
    return { band, power, gain, mode };
  });

function addBand() {
  const names = catalog().bands.map(({ name }) => name);
  const taken = typedRigs().map((rig) => rig.band);
  const band = ["144M", "432M", "1296M", "10G", ...names].find((name) => !taken.includes(name));
  $("#rigs").append(rigRow({ band }));
  $("#rigs .rig:last-child select").focus();
}

/** @returns {Promise<{station: Station, questions: string}>} */
async function readStation() {
  const place = await get("place", { q: $as(HTMLInputElement, "#station-place").value.trim() });
  const mast = typedLength($as(HTMLInputElement, "#station-mast").value.trim(), HEIGHT);
  const rigs = typedRigs();
  const twice = rigs.find((rig, n) => rigs.findIndex(({ band }) => band === rig.band) !== n);
  if (twice) throw new Error(`${bandLabel(twice.band)} is listed twice.`);
  if (mast) await check(place, mast, {});
  const questions = [];
  for (const rig of rigs)
    if (rig.power || rig.gain) questions.push(...(await check(place, "", rig)));
  return { station: { qth: place.place, mast, rigs }, questions: questions.join(" ") };
}

/** @param {PackedStation | null} station */
function keep(station) {
  const isStored = store("station", station);
  unstored = isStored ? null : station;
  if (!isStored) toast("This browser keeps nothing: bookmark the page instead.");
  dialog.close();
  if (station) use(station);
  else update({ station: NO_STATION });
}

/** @param {SubmitEvent} event */
async function save(event) {
  event.preventDefault();
  const [problem, button] = [$("#station-problem"), $("#save-station")];
  problem.hidden = true;
  button.textContent = "Checking…";
  try {
    const { station, questions } = await readStation();
    // Saving again, with the same questions on show, answers them.
    if (questions && questions !== problem.textContent) {
      Object.assign(problem, { textContent: questions, hidden: false });
      button.textContent = "Save anyway";
      return;
    }
    if (button.isConnected && dialog.open) keep(packStation(station));
  } catch (error) {
    Object.assign(problem, { textContent: messageOf(error), hidden: false });
  }
  button.textContent = "Save";
}

/**
 * Open the dialog. It edits the visitor's own station, even while the page shows a shared one.
 * @param {string} [place]
 */
export function editStation(place) {
  const { qth, mast, rigs } = unpackStation(myStation());
  /** @param {string} text @param {() => void} onclick @param {string} [id] */
  const button = (text, onclick, id) => h("button", { type: "button", id, onclick }, text);
  const where = {
    ...PLAIN,
    id: "station-place",
    required: "",
    placeholder: "Locator, town or call",
  };
  const tall = {
    ...PLAIN,
    id: "station-mast",
    placeholder: height(10),
    value: shownLength(mast, HEIGHT),
  };
  show(
    dialog,
    h(
      "form",
      { onsubmit: save },
      h("h2", { id: "station-title" }, "My station"),
      h("p", { class: "note" }, "Kept in this browser, and in the links that you share."),
      h(
        "div",
        { class: "fields" },
        h(
          "label",
          null,
          "Place",
          h("input", { ...where, value: place || qth || state.place || "" }),
        ),
        h("label", null, `Antenna height, ${heightUnit()}`, h("input", tall)),
      ),
      h(
        "div",
        { class: "rig titles", "aria-hidden": "true" },
        ["Band", "Power", "Antenna", "Mode"].map((title) => h("span", null, title)),
      ),
      h("div", { id: "rigs" }, (qth ? rigs : [{ band: state.band }]).map(rigRow)),
      button("+ Add a band", addBand, "add-band"),
      h(
        "p",
        { class: "note" },
        "Power such as 50W; antenna such as 9 el yagi, 60cm dish, 17dBi or 12dBd.",
      ),
      h("p", { class: "callout warn", id: "station-problem", role: "alert", hidden: "" }),
      h(
        "div",
        { class: "actions" },
        qth && button("Forget", () => keep(null), "forget-station"),
        button("Cancel", () => dialog.close()),
        h("button", { class: "primary", id: "save-station" }, "Save"),
      ),
    ),
  );
  dialog.showModal();
}

function invite() {
  const decline = () => {
    store("invited", true);
    card.remove();
  };
  const card = h(
    "div",
    { id: "invite", class: "card" },
    h(
      "p",
      null,
      h("strong", null, "Will your bands open this week?"),
      "Click the map, or say where you are.",
    ),
    h("button", { class: "primary", onclick: () => editStation() }, "Set my station"),
    h("button", { class: "icon", "aria-label": "Not now", onclick: decline }, icon(CROSS)),
  );
  $("#view").append(card);
  watch(["view", "place", "station"], () => {
    card.hidden = Boolean(state.place || state.station.qth || state.view !== "forecast");
  });
}

export function startStation() {
  document.body.append(dialog);
  dialog.addEventListener("keydown", (event) => event.stopPropagation()); // Escape closes only the dialog
  $("#open-station").addEventListener("click", () => editStation());
  if (openedByLink) return;
  if (myStation().qth) use(myStation());
  else if (!stored("invited")) invite();
}
