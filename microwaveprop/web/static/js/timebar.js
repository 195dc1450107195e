// The time slider, and playback.

import { $, h, icon, show, toast } from "./dom.js";
import { HOUR_MS, clock, hourOf, moment, tick } from "./format.js";
import { clearFrames, showFrame } from "./frames.js";
import { panelFilled } from "./panel.js";
import { server, state, update, watch } from "./state.js";

const FRAME_MS = 550;
const WINDOW_MS = 72 * HOUR_MS;
const slider = $("#slider");
let steps = []; // valid times, with "" for the present
let playback = null;
let drawn;

const timeOf = (step) => step || server.status.present.valid_time;

function listSteps() {
  const { hours, present } = server.status;
  const from = (time, other) => Math.abs(new Date(time) - new Date(other));
  const nearestTo = (time) => hours.map((hour) => hour.valid_time).sort((a, b) => from(a, time) - from(b, time))[0];
  // A shared address may name a time that has since been deleted.
  if (state.time && !hours.some((hour) => hour.valid_time === state.time)) {
    const nearest = nearestTo(state.time);
    const found = from(nearest, state.time) <= HOUR_MS / 2;
    if (!found) toast("The time in the link is not stored, so this is the present.");
    update({ time: found ? nearest : "" });
  }
  const near = (time) => [present.valid_time, state.time].some((centre) => from(time, centre) <= WINDOW_MS);
  const times = hours.map((hour) => hour.valid_time).filter((time) => near(time) && (time !== present.valid_time || time === state.time));
  return (state.time === present.valid_time ? times : [...times, ""]).sort((a, b) => timeOf(a).localeCompare(timeOf(b)));
}

function following() {
  const present = steps.findIndex((step) => timeOf(step) === timeOf(""));
  return steps[slider.valueAsNumber + 1] ?? steps[present < steps.length - 1 ? present : 0];
}

function drawTicks() {
  const gap = (44 * (steps.length - 1)) / Math.max($("#track").clientWidth, 1);
  const every = [1, 2, 3, 6, 12, 24].find((hours) => hours >= gap) ?? 24;
  const present = server.status.state === "ok" ? steps.indexOf("") : -1;
  show($("#ticks"), steps.map((step, at) => {
    const crowded = present >= 0 && Math.abs(at - present) < gap;
    const style = { left: `${(100 * at) / Math.max(steps.length - 1, 1)}%` };
    if (at === present) return h("span", { style, class: "present" }, "now");
    return !crowded && hourOf(timeOf(step)) % every === 0 && h("span", { style }, tick(timeOf(step)));
  }));
}

function draw() {
  const available = Boolean(server.status?.hours.length);
  $("#timebar").hidden = !available;
  if (!available) return clearFrames();
  steps = listSteps();
  const time = timeOf(state.time);
  const ahead = Math.round((new Date(time) - new Date(timeOf(""))) / HOUR_MS);
  const relative = server.status.state !== "ok" ? "" : state.time ? ` · ${ahead < 0 ? "−" : "+"}${Math.abs(ahead)} h` : " · now";
  slider.max = steps.length - 1;
  slider.value = steps.indexOf(state.time ?? "");
  slider.setAttribute("aria-valuetext", moment(time));
  $("#moment strong").textContent = moment(time);
  $("#moment span").textContent = clock(time, state.zone === "local" ? "utc" : "local") + relative;
  $("#now").disabled = !state.time;
  drawTicks();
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

export function startTimebar() {
  setPlaying(false);
  slider.addEventListener("input", () => goTo(steps[slider.value]));
  $("#now").addEventListener("click", () => goTo(""));
  $("#play").addEventListener("click", () => setPlaying(!playback));
  new ResizeObserver(() => $("#timebar").hidden || drawTicks()).observe($("#track"));
  watch(["status", "time", "band", "layer", "ducts", "zone"], draw);
}
