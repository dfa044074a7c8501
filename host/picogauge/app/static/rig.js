// What calibrating and surveying share: the rig, the progress, and a map that fills in.
import { button, complain, form } from "./actions.js";
import { card, count, field, fixed, folded, h, input, note, notes, number, put, quiet, row, select, svg, tick, values } from "./dom.js";
import { bottomAxis, colour, colourKey, extent, leftAxis, plot, scale } from "./plot.js";
import { get, post, upload, watch } from "./server.js";
import { jobPanel, watchRows, withInstrument } from "./work.js";

const typedBefore = {}; // by kind, so that a stopped run is resumed with one click
const GRID = ["up", "across"];

export const span = (label, name, value) => field(label, input(name, value, { required: true }), "From:to:step, or a list with commas.");

/** The width of the cell round each of some values. */
function pitchOf(values) {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  return sorted.length > 1 ? Math.min(...sorted.slice(1).map((value, i) => value - sorted[i])) : 0;
}

/** `plan` has each axis's values. `look` names the columns: across, up, the colour's, and an arrow's two. */
const fieldMap = (plan, rows, look) => (width, height) => {
  const [across, up] = [look.across, look.up].map(([key]) => plan[key]);
  const cell = [across, up].map((values) => pitchOf(values) || pitchOf(across) || pitchOf(up) || 1);
  const [xs, ys] = [across, up].map((values, i) => extent(values, 0).map((end, k) => end + (k - 0.5) * cell[i]));
  const pixels = Math.min((width - 150) / (xs[1] - xs[0]), (height - 52) / (ys[1] - ys[0]));
  const left = 62 + (width - 150 - pixels * (xs[1] - xs[0])) / 2, floor = 10 + pixels * (ys[1] - ys[0]);
  const x = scale(xs, [left, left + pixels * (xs[1] - xs[0])]), y = scale(ys, [floor, 10], 50), [w, tall] = cell.map((size) => size * pixels);
  const shade = look.colour(rows[0] ?? {}), shades = rows.map((row) => row[shade[0]]);
  const range = extent(shades, Math.max(0.01, 0.01 * Math.abs(extent(shades)[1])));
  const longest = look.arrow && extent(rows.map((row) => Math.hypot(...look.arrow.map((key) => row[key]))))[1];
  const box = (kind, a, b, more, ...inside) => svg(kind, { x: x(a) - w / 2, y: y(b) - tall / 2, width: w, height: tall, ...more }, inside);
  const mark = (row) => {
    const [a, b, value] = [look.across, look.up, shade].map(([key]) => row[key]), size = Math.min(w, tall) / 2.4;
    const [v, rise] = look.arrow?.map((key) => row[key]) ?? [], long = (size * Math.hypot(v, rise)) / Math.max(longest, 0.5);
    return [
      value !== null && box("rect", a, b, { fill: colour(value, range) }, svg("title", {}, `${fixed(value, 2)} ${row.flags ?? ""}`)),
      svg("g", { transform: `translate(${x(a)} ${y(b)})` },
        long > 1 && svg(value > (range[0] + range[1]) / 2 ? "path.arrow.dark" : "path.arrow", { d: `M${-long} 0H${long}m${-long / 2} ${-long / 3}L${long} 0l${-long / 2} ${long / 3}`, transform: `rotate(${(-Math.atan2(rise, v) * 180) / Math.PI})` }),
        row.flags && svg("path.cross", { d: "M-5-5 5 5M-5 5 5-5" })),
    ];
  };
  return [
    leftAxis(y, x, look.up[1], left - 54), bottomAxis(x, floor, look.across[1]), rows.length > 0 && colourKey(range, x.end + 16, 10, Math.max(floor, 130), shade[1]),
    up.map((b) => across.map((a) => box("rect.waiting", a, b))), rows.map(mark),
  ];
};

async function rigFields(virtual) {
  const { ports, files } = await get("tunnel/rigs");
  const described = select("rig_file", [["", "None"], ...files], files[0]);
  const add = async ({ target: { files: [file] } }) => described.append(h("option", { selected: true }, (await upload("rigs", file.name, file)).name));
  return [
    field("Moved by", select("rig", [...(virtual ? [["sim", "A modelled rig"]] : []), ["", virtual ? "No rig" : "Hand"], ...ports.map((port) => [port, `The rig at ${port}`])])),
    folded("The rig", h("div.stack", {},
      field("Its description", described, "A file of its axes, scales and limits."),
      field("Add a description", h("input", { type: "file", onchange: (event) => add(event).catch(complain) })),
      field("Least wait after a move, s", number("settle_s", 0.15, { required: true })),
      tick("It does not home, and I have put it back at its zero", { name: "at_zero" }))),
  ];
}

/** What a sitting kept and what it measured. It is good news only if it measured the last point, all in one flow. */
export function tally({ name, points, kept, measured, remaining, flow_changed, warnings, verdict }, more = "") {
  const parts = kept ? ` ${kept} kept from before, ${measured || "none"} measured now.` : "";
  const rest = !remaining ? "" : verdict ? " Start again to go on." : ` Start again for the other ${remaining}.`;
  const same = flow_changed === false ? " A stored point was measured again, and the flow is as it was." : "";
  return [note(`${name} has ${count(points, "point")}${more}.${parts}${same}${rest}`, measured && !remaining && !flow_changed ? "good" : "warn"), notes(warnings, "warn")];
}

function fillIn(made, typed) {
  for (const [name, value] of Object.entries(typed)) {
    const control = made.elements[name], text = String(value ?? "");
    if (!control || name === "at_zero") continue;
    if (control.type === "checkbox") control.checked = value;
    else if (!control.options || [...control.options].some((option) => option.value === text)) control.value = text;
  }
}

function holds({ name, stored, remaining, form: own }) {
  const has = `${name} already has ${count(stored, "point")}${own?.run ? ` of run ${own.run}` : ""}`;
  if (!own) return `${has}, and its grid was not kept. Give the same grid to resume it, or another name to start anew.`;
  if (own.target_deg) return remaining ? `${has}, and has not reached its target. Start resumes it.` : `${has}, and is complete. For the next speed, give the next run's number.`;
  return remaining ? `${has}, with ${remaining} to go. Start resumes it; give another name to start anew.` : `${has}, and is complete. Give another name to start anew, or a wider grid to extend it.`;
}

/** Have a form follow what is stored under its name: say so, and take up that run's grid and choices, except where
 * the user has just typed others. Wait for `ready` before reading the form, and call `sent` afterwards. */
function followName(kind, made, signal) {
  const place = h("div.stack", { role: "status" }), edited = new Set();
  let begun = null, running = false, turn = Promise.resolve();
  const show = () => {
    const own = begun?.form, differs = own && GRID.some((name) => made.elements[name].value !== own[name]);
    const takeGrid = () => {
      fillIn(made, Object.fromEntries(GRID.map((name) => [name, own[name]])));
      show();
    };
    put(place, begun && note(holds(begun)), differs && [quiet(`Its own grid is ${own.up} by ${own.across}.`), row(button("Use its own grid", takeGrid, "small"))]);
    place.style.display = begun && !running ? "" : "none";
  };
  const look = (query, takeUp) => (turn = turn.then(async () => {
    begun = await get(`tunnel/${kind}/begun`, query(), signal);
    if (takeUp && begun?.form) fillIn(made, Object.fromEntries(Object.entries(begun.form).filter(([name]) => !edited.has(name))));
    show();
  }).catch(complain));
  const named = () => ({ name: made.elements.name.value, run: made.elements.run?.valueAsNumber || 1 });
  made.querySelector("button.primary").parentElement.before(place);
  made.addEventListener("input", ({ target }) => edited.add(target.name));
  made.addEventListener("change", ({ target }) => (["name", "run"].includes(target.name) ? look(named, true) : show()));
  if (typedBefore[kind]) fillIn(made, typedBefore[kind]);
  else look(() => ({}), true);
  look(named, !typedBefore[kind]);
  watch(({ jobs }) => jobs[kind]?.state, (state) => {
    running = state === "running";
    look(named, false);
  }, signal);
  return { ready: () => turn, sent: () => edited.clear() };
}

/** `fields(instrument)` gives the form's own controls, and `done` what to show at the end. */
export function rigPage(kind, signal, fields, look, done) {
  const map = plot("The points measured so far", (width) => Math.min(460, width - 60));
  const place = h("div.stack", {}, h("p.quiet", {}, "The map fills in here. Each point is saved at once, and the same name resumes a run that was stopped."));
  watchRows(kind, ([plan, ...rows]) => plan && put(place, map.show(fieldMap(plan, rows, look))), signal);
  const progress = jobPanel(kind, signal, done, "Stop");
  return h("div.split.narrow-first", {}, withInstrument(signal, async (instrument, mine) => {
    const made = form([fields(instrument), await rigFields(instrument.virtual)], "Start", async () => {
      await stored.ready();
      await post(`tunnel/${kind}`, (typedBefore[kind] = values(made)));
      stored.sent();
    });
    const stored = followName(kind, made, mine);
    await stored.ready();
    watch(({ jobs }) => jobs[kind]?.state === "running", (running) => (made.querySelector("button.primary").disabled = running), mine);
    return card("", made);
  }), card("Map", progress, place));
}
