// The time slider, and playback.

import { $, h, icon, show, toast } from "./dom.js";
import { HOUR_MS, clock, moment } from "./format.js";
import { clearFrames, showFrame } from "./frames.js";
import { panelFilled } from "./panel.js";
import { server, state, update, watch } from "./state.js";
import { drawTrack } from "./track.js";

const FRAME_MS = 550;
const BEHIND_MS = 48 * HOUR_MS;
const AHEAD_MS = 192 * HOUR_MS;
const slider = $("#slider"); // counts hours from the first step
let steps = []; // valid times, with "" for the present
let anchor; // the present, unless a link names a time far from it
let playback = null;
let pressed = false;
let drawn;

const timeOf = (step) => step || server.status.present.valid_time;
const msOf = (step) => Date.parse(timeOf(step));
const hoursIn = (step) => (msOf(step) - msOf(steps[0])) / HOUR_MS;
const within = (centre, ms) => centre - BEHIND_MS <= ms && ms <= centre + AHEAD_MS;
const nearest = (among, ms) =>
  among.reduce((a, b) => (Math.abs(msOf(b) - ms) < Math.abs(msOf(a) - ms) ? b : a));

function listSteps() {
  const times = server.status.hours.map((hour) => hour.valid_time);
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
  if (server.status.state !== "ok") return "";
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
  slider.max = hoursIn(steps.at(-1));
  slider.value = hoursIn(state.time);
  slider.setAttribute("aria-valuetext", `${moment(time)} ${lead()}`);
  $("#moment strong").textContent = moment(time);
  $("#other-clock").textContent = clock(time, state.zone === "local" ? "utc" : "local");
  const outlook = msOf(state.time) >= Date.parse(server.status.outlook_from);
  show($("#lead"), lead(), lead() && outlook && h("i", null, " · outlook"));
  $("#now").disabled = !state.time;
  redrawTrack();
  drawn = showFrame(state.time, playback ? following() : undefined);
}

async function setPlaying(playing) {
  const mine = (playback = playing ? {} : null);
  show($("#play"), icon(playing ? "M6 4h2v12H6zM12 4h2v12h-2z" : "M6 3.5v13l11-6.5z"));
  $("#play").setAttribute("aria-label", playing ? "Pause" : "Play");
  while (mine && playback === mine && steps.length > 1) {
    update({ time: following() });
    await Promise.all([drawn, panelFilled(), new Promise((done) => setTimeout(done, FRAME_MS))]);
  }
}

export function goTo(time) {
  setPlaying(false);
  update({ time: time === timeOf("") ? "" : time });
}

/** A pointer takes the nearest step. A key must move on, however far off the next step is. */
function slide() {
  const wanted = msOf(steps[0]) + slider.valueAsNumber * HOUR_MS;
  const direction = Math.sign(wanted - msOf(state.time));
  const onward = steps.filter((step) => Math.sign(msOf(step) - msOf(state.time)) === direction);
  const step = nearest(pressed || !onward.length ? steps : onward, wanted);
  goTo(step);
  slider.value = hoursIn(step);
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
