// Live readings: a target, figures and trends, with the zero and the recorder.
import { button, complain, dialog, notify } from "../actions.js";
import { badge, card, count, facts, field, fixed, h, heading, input, note, number, put, quiet, select, signed, tick } from "../dom.js";
import { shelfList } from "../shelf.js";
import { TREND_S, target, trend } from "../gauges.js";
import { plot } from "../plot.js";
import { pageOf, solvePanel } from "../solving.js";
import { get, listen, post, watch } from "../server.js";
import { jobPanel, withInstrument } from "../work.js";

// Label, column, its 95 % interval, unit, and the least span of its trend.
const FIGURES = [["Speed", "speed_m_s", "speed_u95_m_s", "m/s", 0.2], ["Pitch", "pitch_deg", "pitch_u95_deg", "°", 0.5], ["Yaw", "yaw_deg", "yaw_u95_deg", "°", 0.5]];
const DETAILS = [
  ["Mach", "mach", 4, ""], ["u", "u_m_s", 2, "m/s"], ["v", "v_m_s", 2, "m/s"], ["w", "w_m_s", 2, "m/s"], ["Total", "p_total_pa", 1, "Pa"],
  ["Static", "p_static_pa", 1, "Pa"], ["Reference", "p_ref_pa", 0, "Pa"], ["Temperature", "temperature_c", 1, "°C"],
];
const HOLE = /^p(?:_(center|left|right|up|down)|(\d))_pa$/, HOLD_S = 1;
const BEGINNINGS = [["", "At once"], ["rising", "When the trigger pin rises"], ["falling", "When the trigger pin falls"]];

const holes = (reading) => Object.keys(reading).map((key) => HOLE.exec(key)).filter(Boolean)
  .map(([key, side, number]) => [side ? `${side[0].toUpperCase()}${side.slice(1).replace("enter", "entre")} hole` : `Hole ${number}`, key, 1, "Pa"]);
const strip = (reading, columns) => h("div.strip", {}, columns.map(([label, key, decimals, unit]) => facts([[label, `${signed(reading[key], decimals)} ${unit}`]])));

/** `controls` go between the drawings and the details. `unzeroed` gives the words for a missing zero, if it is missing. */
function display(signal, controls, unzeroed) {
  const figures = FIGURES.map(() => h("div.stack.tight")), details = card(""), flags = h("div", { role: "status" });
  const aim = plot("Pitch against yaw", (width) => Math.min(width, 290));
  const trends = FIGURES.map(([label]) => plot(`${label} in the last ${TREND_S} s`, () => 96));
  const shown = h("div.stack", { id: "readings" },
    h("div.readout", {}, FIGURES.map(([label], i) => card("", h("small", {}, label), figures[i]))),
    h("div.split.narrow-first.level", {}, card("Flow angle", aim), card(`The last ${TREND_S} seconds`, h("div", {}, trends))));
  const raised = new Map(); // each flag's words, and when it was last seen: a brief one stays long enough to read
  let history = [], said, updates = 0;
  listen("live", ({ reading, waiting, flags: now = [] }) => {
    const at = performance.now() / 1000;
    for (const words of now) raised.set(words, at);
    const faults = [...raised].filter(([, seen]) => seen > at - HOLD_S).map(([words]) => words).join(" ");
    if (said !== (said = waiting ?? (faults || unzeroed()))) put(flags, note(said || "The reading has no flags.", !said ? "good" : said === faults ? "bad" : "warn"));
    for (const part of [shown, details]) part.classList.toggle("stale", !reading);
    if (!reading) return;
    history = [...history.filter((old) => old.at > at - TREND_S), { ...reading, at }];
    FIGURES.forEach(([, key, within, unit], i) => put(figures[i],
      h(faults ? "div.figure.doubtful" : "div.figure", {}, signed(reading[key], 2), unit === "°" ? unit : h("small", {}, ` ${unit}`)),
      h("small", {}, reading[within] == null ? "\u00a0" : `± ${fixed(reading[within], 2)} at 95 %`)));
    aim.show(target(history));
    if (updates++ % 2) return;
    FIGURES.forEach(([label, key, , unit, span], i) => trends[i].show(trend(history, key, `${label.toLowerCase()}, ${unit}`, span)));
    put(details, strip(reading, DETAILS), strip(reading, holes(reading)));
  }, signal, () => shown.classList.add("stale"));
  return [flags, shown, controls, details];
}

async function virtualTunnel() {
  const now = await get("live/tunnel");
  const slider = (label, name, min, max, step, unit) => {
    const shown = h("small", { "aria-hidden": "true" }), say = (value) => put(shown, unit(value));
    return h("div.field", {}, h("span", {}, label, " ", say(now[name])),
      input(name, now[name], { type: "range", min, max, step, "aria-label": label, oninput: ({ target }) => say((now[name] = target.valueAsNumber)) }));
  };
  const degrees = (value) => `${signed(value, 1)}°`;
  // `now` is sent, and not the form: a slider rounds its value to its step, and one that is left alone must change nothing.
  const made = h("form.card.sliders", { oninput: () => post("live/tunnel", now).catch(complain) }, h("h2", {}, "The virtual tunnel"),
    slider("Wind", "mach", 0, 0.2, 0.005, (value) => `Mach ${fixed(value, 3)}`), slider("Pitch", "pitch_deg", -40, 40, 0.5, degrees), slider("Yaw", "yaw_deg", -40, 40, 0.5, degrees));
  return made;
}

function askToRecord(settings, virtual) {
  const now = new Date(), stamp = new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace(/:/g, "").replace("T", " ");
  const waiting = h("div.stack", { hidden: true },
    field("Give up after, s", number("timeout_s", null, { min: 0 }), "Leave it empty to wait until you stop it."),
    quiet(virtual ? "The virtual instrument is sent a pulse shortly after it is armed." : "The trigger pin takes 3.3 V only. Time counts from the edge."));
  const onchange = ({ target }) => (waiting.hidden = !target.value);
  dialog("Record", [
    field("Name", input("name", `run ${stamp}`, { required: true })),
    h("div.fields", {},
      field("Readings a second", number("rate_hz", settings.rate_hz, { required: true, min: 1, step: 1 })),
      field("Readings to a row", number("average", settings.average, { required: true, min: 1, step: 1 }), "Above 1, a row has their spread."),
      field("Seconds", number("seconds", null, { min: 0 }), "Leave it empty to stop by hand."),
      field("Format", select("format", [["csv", "CSV"], ["parquet", "Parquet"]]))),
    field("Begin", select("trigger", BEGINNINGS, "", { onchange })), waiting,
    quiet("The recording goes on if you close this tab."),
  ], "Start", (typed) => post("live/record", typed));
}

/** The way past a doubt is offered only once there has been one. */
function askToZero(virtual, zeroed) {
  const sure = h("div");
  const words = virtual ? "The virtual tunnel stops for a moment while the zero is taken." : "Stop the flow, or cover the probe. What the transducers then read is stored as their zero.";
  dialog("Zero the transducers", [quiet(words), sure], "Zero", async () => {
    const offsets = await post("live/zero", {}, { force: Boolean(sure.querySelector(":checked")) }).catch((error) => {
      if (error.message.includes("force the zero")) put(sure, tick("The air is still: force the zero"));
      throw error;
    });
    notify(`Zeroed. The offsets are ${offsets.map((pa) => signed(pa, 1)).join(", ")} Pa.`);
    zeroed();
  });
}

export default function (signal) {
  const recordings = shelfList("recordings", "Recordings", "Trends and spectra", pageOf);
  const solver = solvePanel(signal, () => recordings.refresh().catch(complain));
  const recorder = jobPanel("record", signal, ({ name, rows, flagged, dropped, warnings }, fresh) =>
    fresh && [note(`Recorded ${name}: ${count(rows, "row")}, ${flagged} flagged, ${dropped} lost.`, dropped ? "warn" : "good"),
      warnings.map((warning) => note(warning, "warn"))], "Stop");
  const actions = h("div.row"), about = h("div.row");
  let unzeroed = "";
  const describe = () => get("instrument", {}, signal).then(({ info, offset_limit, needs_no_zero }) => {
    unzeroed = info.offset_limit_pa && !needs_no_zero ? `The transducers have no zero, and each may be ${offset_limit} out. Choose Zero.` : "";
    put(about, info.table ? badge(`table: ${info.table}`) : !("transducer pitot" in info.parts) && h("a", { href: "#/probe" }, "Flash a table first"),
      needs_no_zero ? badge("needs no zero") : badge(info.zeroed ? "zeroed" : "not zeroed", info.zeroed ? "" : "warn"));
  }, () => {});
  watch(({ instrument, jobs }) => [instrument, jobs.record?.state], ([instrument, state]) => {
    const free = instrument && state !== "running";
    recordings.refresh().catch(complain);
    if (free) describe();
    else if (!instrument) put(about);
    put(actions, free && [button("Zero", () => askToZero(instrument.virtual, describe)),
      button("Record", async () => askToRecord((await get("instrument")).settings, instrument.virtual), "primary")]);
  }, signal);
  return [heading("Live", "", about, actions), recorder, solver,
    withInstrument(signal, async (instrument, mine) => display(mine, instrument.virtual && (await virtualTunnel()), () => unzeroed)), recordings];
}
