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
    hour
      ? `${hour.model} run ${moment(hour.cycle)} · ${age((Date.now() + skew - new Date(hour.cycle)) / HOUR_MS)} old`
      : "No data yet",
    !state.time && hour?.observations?.length > 0 && " + observations",
    hour?.levels === "pressure" && h("span", { class: "flag", title: "Thin ducts are missed" }, "Pressure levels"),
  );

  const failing = unreachable || model.state === "failed";
  if (lost) notify("Connection lost", `${lost} This is the last forecast received.`);
  else if (status.state === "ok") notify("");
  else if (unreachable) notify("NOAA cannot be reached", `${model.last_error} The workers keep trying; --demo needs no network.`);
  else if (status.state === "stale") notify("This forecast is stale", failing ? model.last_error : "No current model run is stored.");
  else if (failing) notify("No data yet", model.last_error);
  else if (model.state === "off") notify("No data yet", `${model.source.toUpperCase()} is left out of the SOURCES setting.`);
  else if (status.workers_running) notify("No data yet", "The first hours are being scored, and appear here as they are ready.", true);
  else notify("No data yet", "The map fills when the workers run: microwaveprop up.");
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
