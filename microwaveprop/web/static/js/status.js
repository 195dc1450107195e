// The model run and its age, and what to say when there is no current forecast.

import { connectionReturned, get, messageOf, pause, SILENT } from "./api.js";
import { defined } from "./defined.js";
import { $, h, show } from "./dom.js";
import { age, HOUR_MS, moment } from "./format.js";
import { keptForecast } from "./kept.js";
import { notify } from "./notice.js";
import { panelFilled } from "./panel.js";
import { announce, latestStatus, server, serverNow, state, watch } from "./state.js";

/** @import { Child } from "./dom.js" */

/** @type {Api.Origin | null} */
let serving = null; // the run behind the panel's answer

const PATIENCE_MS = 8000; // on a weak signal a request neither succeeds nor fails
const PRESENT_MS = HOUR_MS / 2;
const THIN = "Thin ducts are missed";

/**
 * The run's age, and on a wide screen which run it is.
 * @param {Api.HourStatus | Api.Origin} hour
 */
function describe(hour) {
  const { hours, models, made_up } = latestStatus();
  const old = age((serverNow() - Date.parse(hour.cycle)) / HOUR_MS);
  const grids = hours.find(({ valid_time }) => valid_time === hour.valid_time)?.grids ?? [];
  const others = models.map((name) => name.toUpperCase()).filter((name) => name !== hour.model);
  const details = [
    !state.time && "observations" in hour && hour.observations.length > 0 && " + observations",
    !serving && grids.length > 1 && !made_up && ` · ${others.join(", ")} beyond its area`,
  ];
  return [
    h("span", { class: "detail" }, `${hour.model} run ${moment(hour.cycle)} · `),
    `${old} old`,
    h("span", { class: "detail" }, details),
  ];
}

/**
 * One model may be far behind while another keeps the forecast as a whole current.
 * @param {Api.RunStatus} run
 */
const lateFlag = ({ model, cycle_age_h, stale, overdue }) =>
  (stale || overdue) &&
  model !== latestStatus().present?.model &&
  h("span", { class: stale ? "flag bad" : "flag" }, `${model} ${age(cycle_age_h)} old`);

function draw() {
  const { status, lost } = server;
  if (!status) return lost && notify("Cannot load the forecast", `${lost} Trying again…`);
  const model = defined(status.sources.find(({ source }) => status.models.includes(source)));
  const hour =
    serving ?? status.hours.find(({ valid_time }) => valid_time === state.time) ?? status.present;
  const unreachable = model.state === "unreachable";
  show(
    $("#run"),
    status.made_up && h("span", { class: "flag" }, "Made-up demo"),
    (serving?.stale ?? status.state === "stale") && h("span", { class: "flag bad" }, "Stale"),
    lost && h("span", { class: "flag bad" }, "Offline"),
    unreachable && h("span", { class: "flag bad" }, "NOAA unreachable"),
    model.state === "failed" &&
      h("span", { class: "flag bad", title: model.last_error }, "Updates failing"),
    !serving && status.runs.map(lateFlag),
    hour?.levels === "pressure" &&
      h("span", { class: "flag detail", title: THIN }, "Pressure levels"),
    h("span", { class: "words" }, hour ? describe(hour) : "No data yet"),
  );
  notify(...trouble(status, model));
}

/**
 * The arguments for `notify`.
 * @param {Api.Status} status
 * @param {Api.SourceStatus} model
 * @returns {Parameters<typeof notify>}
 */
function trouble(status, model) {
  const failed = model.state === "failed";
  /** @param {Child} text @returns {Parameters<typeof notify>} */
  const empty = (text, busy = false) => ["No data yet", text, busy];
  if (server.lost)
    return ["Connection lost", `${server.lost} This forecast was received ${moment(status.time)}.`];
  if (status.state === "ok") return [""];
  if (model.state === "unreachable") {
    return ["NOAA cannot be reached", `${model.last_error} The workers keep trying.`];
  }
  if (status.state === "stale") {
    return [
      "This forecast is stale",
      failed ? model.last_error : "No current model run is stored.",
    ];
  }
  if (failed) return empty(model.last_error);
  if (model.state === "off")
    return empty(`${model.source.toUpperCase()} is left out of the SOURCES setting.`);
  if (status.workers_running)
    return empty("The first hours are being scored, and will appear here.", true);
  return empty([
    "No workers are running. They start with ",
    h("code", null, "microwaveprop up"),
    ".",
  ]);
}

/** @param {Api.Status} status */
const isFilling = ({ workers_running, sources, models }) =>
  workers_running && sources.some((job) => models.includes(job.source) && job.state === "working");

/** @param {Api.Status | null} status */
const versions = (status) =>
  status && JSON.stringify([status.state, status.present_version, status.hours]);

/** Carry on with the last status, from an earlier visit if need be. @param {string} why */
function lose(why) {
  const kept = !server.status && keptForecast();
  if (kept) Object.assign(server, { status: kept.status, skewMs: kept.skewMs });
  server.lost = why;
  server.expired = serverNow() - Date.parse(server.status?.time ?? "") > PRESENT_MS;
}

/** @param {() => void} change To what is known of the server. */
function learn(change) {
  const known = () => [versions(server.status), Boolean(server.lost), server.expired].join();
  const before = known();
  change();
  // An empty announcement lets what follows the clock catch up.
  announce(known() === before ? [] : ["status"]);
  draw();
}

/** @param {Api.Status} status */
function receive(status) {
  if (server.lost) connectionReturned();
  const skewMs = Date.parse(status.time) - Date.now();
  Object.assign(server, { status, skewMs, lost: "", expired: false });
}

async function poll() {
  const asked = get("status", {}, AbortSignal.timeout(server.lost ? 4 * PATIENCE_MS : PATIENCE_MS));
  await asked.then(
    (status) => learn(() => receive(status)),
    (error) => learn(() => lose(error instanceof DOMException ? SILENT : messageOf(error))),
  );
  const busy = server.lost || server.status?.state !== "ok" || isFilling(server.status);
  pause(busy ? 3000 : 30_000, undefined, server.lost ? "back" : "lost").then(poll);
}

/**
 * Name this run under the map for as long as the panel shows its answer. It may be far older than
 * the newest one, which does not cover every place.
 * @param {Api.Origin | null} origin
 * @param {AbortSignal} signal That of the answer.
 */
export function showRun(origin, signal) {
  serving = origin;
  draw();
  async function forget() {
    await panelFilled(); // so that the line does not flicker between one answer and the next
    if (serving !== origin) return;
    serving = null;
    draw();
  }
  signal.addEventListener("abort", () => queueMicrotask(forget));
}

export function startStatus() {
  watch(["time", "zone"], draw);
  return poll();
}
