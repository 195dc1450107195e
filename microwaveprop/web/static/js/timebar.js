// The time slider, and playback.

import { defined } from "./defined.js";
import { $, $as, h, icon, show, toast } from "./dom.js";
import { clock, HOUR_MS, moment } from "./format.js";
import { clearFrames, showFrame } from "./frames.js";
import { panelFilled } from "./panel.js";
import { latestStatus, server, state, update, watch } from "./state.js";
import { drawTrack } from "./track.js";

/** @typedef {string | undefined} Step A valid time. An empty or missing one means the present. */

const FRAME_MS = 550;
const BEHIND_MS = 48 * HOUR_MS;
const AHEAD_MS = 192 * HOUR_MS;
const slider = $as(HTMLInputElement, "#slider"); // counts hours from the first step
/** @type {string[]} */
let steps = [];
/**
 * The bar is laid out around this time, in ms: the present, unless a link names a distant time.
 * @type {number | undefined}
 */
let anchor;
/** @type {object | null} */
let playback = null;
let pressed = false;
/** @type {Promise<void> | undefined} */
let drawn;

/** @param {Step} step */
const timeOf = (step) => step || defined(latestStatus().present).valid_time;
/** @param {Step} step */
const msOf = (step) => Date.parse(timeOf(step));
/** @param {Step} step */
const hoursIn = (step) => (msOf(step) - msOf(steps[0])) / HOUR_MS;
/** @param {number | undefined} centre @param {number} ms */
const within = (centre, ms) =>
  centre !== undefined && centre - BEHIND_MS <= ms && ms <= centre + AHEAD_MS;
/** @param {string[]} among @param {number} ms */
const nearest = (among, ms) =>
  among.reduce((a, b) => (Math.abs(msOf(b) - ms) < Math.abs(msOf(a) - ms) ? b : a));

function listSteps() {
  const times = latestStatus().hours.map((hour) => hour.valid_time);
  // A shared address may name a time that has since been deleted.
  if (state.time && !times.includes(state.time)) {
    const closest = nearest(times, msOf(state.time));
    const found = Math.abs(msOf(closest) - msOf(state.time)) <= HOUR_MS / 2;
    if (!found) toast("The time in the link is not stored, so this is the present.");
    update({ time: found ? closest : "" });
  }
  anchor = [msOf(""), anchor, msOf(state.time)].find((centre) => within(centre, msOf(state.time)));
  const present = state.time === timeOf("") ? state.time : "";
  const all = [...times.filter((time) => time !== timeOf("")), present];
  return all.filter((step) => within(anchor, msOf(step))).sort((a, b) => msOf(a) - msOf(b));
}

/** The step that playback shows next. After the last it starts again from the present. */
function following() {
  const present = steps.slice(0, -1).find((step) => msOf(step) === msOf(""));
  return steps.find((step) => msOf(step) > msOf(state.time)) ?? present ?? steps[0];
}

function lead() {
  if (latestStatus().state !== "ok" || server.expired) return "";
  if (!state.time) return "now";
  const hours = Math.round((msOf(state.time) - msOf("")) / HOUR_MS);
  return `${hours < 0 ? "−" : "+"}${Math.abs(hours)} h`;
}

const redrawTrack = () => $("#timebar").hidden || drawTrack(msOf(steps[0]), msOf(steps.at(-1)));

function draw() {
  const available = Boolean(server.status?.hours.length);
  $("#timebar").hidden = !available;
  if (!available) return clearFrames();
  steps = listSteps();
  const time = timeOf(state.time);
  slider.max = String(hoursIn(steps.at(-1)));
  slider.value = String(hoursIn(state.time));
  slider.setAttribute("aria-valuetext", `${moment(time)} ${lead()}`);
  $("#moment strong").textContent = moment(time);
  $("#other-clock").textContent = clock(time, state.zone === "local" ? "utc" : "local");
  const outlook = msOf(state.time) >= Date.parse(latestStatus().outlook_from ?? "");
  show($("#lead"), lead(), lead() && outlook && h("i", null, " · outlook"));
  $as(HTMLButtonElement, "#now").disabled = !state.time;
  redrawTrack();
  drawn = showFrame(state.time, playback ? following() : undefined);
}

/** @param {boolean} playing */
async function setPlaying(playing) {
  const mine = playing ? {} : null; // a later call replaces this token, which ends the loop below
  playback = mine;
  show($("#play"), icon(playing ? "M6 4h2v12H6zM12 4h2v12h-2z" : "M6 3.5v13l11-6.5z"));
  $("#play").setAttribute("aria-label", playing ? "Pause" : "Play");
  while (mine && playback === mine && steps.length > 1) {
    update({ time: following() });
    await Promise.all([drawn, panelFilled(), new Promise((done) => setTimeout(done, FRAME_MS))]);
  }
}

/** @param {string} time */
export function goTo(time) {
  setPlaying(false);
  update({ time: time === timeOf("") ? "" : time });
}

/** Dragging picks the nearest step. An arrow key always moves to another step, however distant. */
function slide() {
  const wanted = msOf(steps[0]) + slider.valueAsNumber * HOUR_MS;
  const direction = Math.sign(wanted - msOf(state.time));
  const onward = steps.filter((step) => Math.sign(msOf(step) - msOf(state.time)) === direction);
  const step = nearest(pressed || !onward.length ? steps : onward, wanted);
  goTo(step);
  slider.value = String(hoursIn(step));
}

export function startTimebar() {
  setPlaying(false);
  slider.addEventListener("pointerdown", () => (pressed = true));
  slider.addEventListener("keydown", () => (pressed = false));
  slider.addEventListener("input", slide);
  $("#now").addEventListener("click", () => goTo(""));
  $("#play").addEventListener("click", () => setPlaying(!playback));
  watch(["status", "time", "band", "layer", "ducts", "zone"], draw);
  watch(["focus", "place"], redrawTrack);
  new ResizeObserver(redrawTrack).observe($("#track"));
}
