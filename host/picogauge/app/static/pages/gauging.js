// One gauging: its result, its section, and its observations, each of which can be corrected.
import { button, dialog, notify } from "../actions.js";
import { correct } from "../correcting.js";
import { card, facts, fixed, h, heading, note, notes, put, quiet, row, select, table, when } from "../dom.js";
import { plot, widePicture } from "../plot.js";
import { showReplay } from "../replay.js";
import { gauged } from "../river.js";
import { address, get, remove, save } from "../server.js";
import { helpSheet } from "../sheet.js";

export const followsUnits = true;
const EXPORTS = [["xlsx", "Excel"], ["csv", "CSV"], ["json", "JSON"], ["aquacalc", "AquaCalc"], ["html", "Report"]];

function budget(name, parts) {
  const most = Math.max(...Object.values(parts));
  return h("div.stack.tight", {}, name && h("b", {}, name),
    h("div.budget", {}, Object.entries(parts).sort((a, b) => b[1] - a[1]).map(([part, pct]) =>
      [h("span", {}, part), h("i", { style: { width: `${(100 * pct) / most}%` } }), h("span.number", {}, `${fixed(pct, 2)} %`)])));
}

/** The words under a discharge, with their one figure in bold. */
function margin(words) {
  const [, figure, rest] = words.match(/^(± \S+ %)?(.*)$/s);
  return h("p.margin", {}, figure && h("b", {}, figure), h("span.quiet", {}, rest));
}

const readingsTable = ({ headings, groups, notes: texts }) =>
  [table(headings.map((text) => `#${text}`), groups.flat()), texts.map((text, i) => quiet(`${i + 1}. ${text}`))];

const isPlaced = ({ kind }) => ["station", "depth", "sounding", "point"].includes(kind);

function observationTables({ section, observations, details, units }, control) {
  const all = [...details, ...observations];
  const fields = (some) => h("div.fields", {}, some.map((one) => h("div.field", {}, h("small", {}, one.what), control(one))));
  /** The controls of one place: its station, its depth and its points. */
  const controls = (some) => [["station"], ["depth", "sounding"], ["point"]].map((kinds) => some.filter(({ kind }) => kinds.includes(kind)).map(control));
  const panel = (v, i) => {
    const [stations, depths, points] = controls(all.filter((one) => one.row === i));
    return [stations.length ? stations : `${fixed(v.station, 2)} ${units.length}`, depths,
      points.length ? row(points) : v.velocity !== 0 && h("small", {}, "estimated"), fixed(v.width, 2), fixed(v.velocity, 3), `${fixed(v.share_pct, 1)} %`];
  };
  const record = card("Record", quiet("Choose a value to correct it, or to supply one that the file lacks. The file itself is never altered."),
    fields(all.filter((one) => !isPlaced(one))));
  if (!section) return [record, observations.length > 0 && card("Points", quiet("Choose a point to leave it out."), fields(observations))];

  const loose = observations.filter((one) => one.row === null && one.is_depth);
  const atPlaceOf = ({ place }) => controls(all.filter((one) => one.place === place));
  const soundings = loose.filter(({ kind }) => kind === "sounding"), outside = loose.filter(({ kind }) => kind === "depth");
  return [
    record,
    card("Panels", quiet("Choose a station or a depth to correct it, or a point to leave it out."),
      table(["#Station", "#Depth", "Points", `#Width, ${units.length}`, `#Velocity, ${units.velocity}`, "#Share"], section.verticals.map(panel))),
    outside.length > 0 && card("Outside the water", quiet("A vertical counts once its station is between the edges."),
      table(["Station", "Depth", "Points"], outside.map((one) => atPlaceOf(one).map((cell) => row(cell))))),
    soundings.length > 0 && card("Soundings", table(["Station", "Depth"], soundings.map((one) => {
      const [stations, depths] = atPlaceOf(one);
      return [stations.length ? stations : h("small", {}, "the water's edge"), depths];
    }))),
  ];
}

export default async function (signal, { name, index = 0 }) {
  const which = { name, index }, content = h("div.stack"), replay = h("div.stack");

  async function changed(key) {
    const { noun, headline, doubts } = await draw();
    notify(`The ${noun} is now ${headline[0]}${doubts.length ? ", and is in doubt" : ""}.`);
    setTimeout(() => [...content.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === key)?.focus());
  }
  const undo = (key) => remove("gaugings/corrections", { ...which, key }).then(() => changed(key));

  async function draw() {
    const view = await get("gaugings/one", which, signal), { result, headline, section, units } = view;
    const open = (one) => correct(one, view, which, changed, undo);
    const control = (one) => button([one.fraction !== null && h("small", {}, `at ${+fixed(one.fraction, 2)}`), one.now && one.in_file && h("s", {}, one.was), one.current],
      () => open(one), one.now ? "small.changed" : "small", { "data-key": one.key, "aria-label": `${one.what}: ${one.current}` });
    const pick = (i) => view.observations.filter((one) => one.row === i).slice(0, 1).forEach(open);
    const picture = result.method === "weir" ? "Head against discharge" : view.readings ? "Section and profile" : "Section";
    const format = select("to", EXPORTS.filter(([to]) => to !== "aquacalc" || view.fits_aquacalc), "xlsx", { "aria-label": "Format of the export" });
    const exportIt = async () => save(await get("gaugings/export", { ...which, to: format.value }),
      `${name.replace(/\.[^.]*$/, "")}${+index ? `-${+index + 1}` : ""}-picogauge.${format.value.replace("aquacalc", "aquacalc.csv")}`);
    put(content,
      heading(result.site || name, [when(result.time) || "Time not recorded", result.method, result.format, result.site && name, view.part !== result.site && view.part].filter(Boolean).join(" · "),
        h("a.button.primary", { href: address("gaugings/report", which), target: "_blank" }, "Report"),
        result.site && h("a.button", { href: `#/sites/one?${new URLSearchParams({ site: result.site })}` }, "Its site"),
        view.can_replay && button("Replay", () => showReplay(replay, which, result.site)), h("div.joined", {}, button("Export", exportIt), format)),
      view.doubts.length > 0 && card(`This ${view.noun} may be wrong`, notes(view.doubts, "warn")),
      h("div.split.narrow-first.level.folding", {},
        card(view.noun === "flow" ? "Flow" : "Discharge", h("div", {}, h("div.figure", {}, headline[0]), view.litres && quiet(view.litres), margin(headline[1])),
          view.uncorrected && note(`Before your corrections: ${view.uncorrected}`), facts(view.facts)),
        card(picture, section ? plot("The section, and each panel's share of the discharge", () => 370).show(gauged(section, units, pick))
          : widePicture(address("gaugings/section.png", { ...which, at: Date.now() }), picture), view.readings && readingsTable(view.readings))),
      view.advice.length > 0 && card("Advice", notes(view.advice, "")), put(replay),
      Object.keys(view.budgets).length > 0 && card("Uncertainty", quiet("Each part's standard uncertainty. The largest is the one to work on."),
        h("div.split", {}, Object.entries(view.budgets).map(([kind, parts]) => budget(kind, parts)))),
      view.corrections.length + view.stray.length > 0 && card("Corrections",
        h("div.corrections", {}, table(["When", "What", "Was", "Now", "Reason"],
          view.corrections.map((one) => [h("span.whole", {}, when(one.time)), one.what, one.was, one.now, one.reason ?? "Made in the field"]))),
        view.stray.map((key) => row(note(`The correction of '${key}' is not applied, since ${view.unmade[key]}.`, "warn"), button("Withdraw", () => undo(key), "small")))),
      observationTables(view, control),
      view.is_sheet && card("How the sheet was read", view.read_as && quiet(view.read_as), row(button("Columns and units", () => helpSheet("gaugings", name, draw)))),
      row(button("Remove the file", () => dialog("Remove the file", quiet(`${name} moves to the folder “removed”, with every gauging in it and their corrections.`), "Remove",
          () => remove("files/gaugings", { name }).then(() => (location.hash = "#/gaugings"))))));
    return view;
  }

  await draw();
  return [h("a.back", { href: "#/gaugings" }, "← All gaugings"), content];
}
