// The model run and its age, and what to say when there is no current forecast.

import { get } from "./api.js";
import { $, h, show } from "./dom.js";
import { HOUR_MS, age, moment } from "./format.js";
import { announce, server, state, watch } from "./state.js";

let lost = null;
let skew = 0; // the server's clock against the visitor's

export function notify(title, text, busy = false) {
  $("#notice").hidden = !title;
  $("#notice").classList.toggle("busy", busy);
  show($("#notice"), h("strong", null, title), text);
}

const THIN = "Thin ducts are missed";

/** The model's name, and on a wide screen its run. */
function describe(hour) {
  const { hours, models, made_up } = server.status;
  const old = age((Date.now() + skew - new Date(hour.cycle)) / HOUR_MS);
  const grids = hours.find(({ valid_time }) => valid_time === hour.valid_time)?.grids ?? [];
  const others = models.map((name) => name.toUpperCase()).filter((name) => name !== hour.model);
  const details = [
    ` run ${moment(hour.cycle)} · ${old} old`,
    !state.time && hour.observations?.length > 0 && " + observations",
    grids.length > 1 && !made_up && ` · ${others.join(", ")} beyond its area`,
  ];
  return [hour.model, h("span", { class: "detail" }, details)];
}

function draw() {
  const status = server.status;
  if (!status) return lost && notify("Cannot load the forecast", `${lost} Trying again…`);
  const model = status.sources.find(({ source }) => status.models.includes(source));
  const hour = status.hours.find(({ valid_time }) => valid_time === state.time) ?? status.present;
  const unreachable = model.state === "unreachable";
  show(
    $("#run"),
    status.made_up && h("span", { class: "flag" }, "Made-up demo"),
    status.state === "stale" && h("span", { class: "flag bad" }, "Stale"),
    unreachable && h("span", { class: "flag bad" }, "NOAA unreachable"),
    model.state === "failed" && h("span", { class: "flag bad", title: model.last_error }, "Updates failing"),
    hour?.levels === "pressure" && h("span", { class: "flag detail", title: THIN }, "Pressure levels"),
    h("span", { class: "words" }, hour ? describe(hour) : "No data yet"),
  );

  const failing = unreachable || model.state === "failed";
  if (lost) notify("Connection lost", `${lost} This is the last forecast received.`);
  else if (status.state === "ok") notify("");
  else if (unreachable) notify("NOAA cannot be reached", `${model.last_error} The workers keep trying; --demo needs no network.`);
  else if (status.state === "stale") notify("This forecast is stale", failing ? model.last_error : "No current model run is stored.");
  else if (failing) notify("No data yet", model.last_error);
  else if (model.state === "off") notify("No data yet", `${model.source.toUpperCase()} is left out of the SOURCES setting.`);
  else if (status.workers_running) notify("No data yet", "The first hours are being scored, and appear here as they are ready.", true);
  else notify("No data yet", ["No workers are fetching the forecast. They start with ", h("code", null, "microwaveprop up"), "."]);
}

const versions = (status) => status && JSON.stringify([status.state, status.present_version, status.hours]);

async function poll() {
  const before = versions(server.status);
  try {
    server.status = await get("status");
    skew = new Date(server.status.time) - Date.now();
    lost = null;
  } catch (error) {
    lost = error.message;
  }
  if (versions(server.status) !== before) announce(["status"]);
  draw();
  const busy = lost || server.status.state !== "ok" || (server.status.workers_running && server.status.sources.some((job) => server.status.models.includes(job.source) && job.state === "working"));
  setTimeout(poll, busy ? 3000 : 30_000);
}

export function startStatus() {
  watch(["time", "zone"], draw);
  return poll();
}
