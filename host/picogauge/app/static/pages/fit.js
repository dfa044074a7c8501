// From a calibration to a table on the instrument.
import { button, complain, form, notify } from "../actions.js";
import { card, count, field, fixed, folded, h, input, note, notes, number, put, quiet, row, select, table } from "../dom.js";
import { probeFiles, probeReceiver } from "../probes.js";
import { address, get, post, status, watch } from "../server.js";
import { helpSheet } from "../sheet.js";
import { askToRemove, askToRename } from "../shelf.js";
import { chooser, jobPanel } from "../work.js";

const METHODS = [["", "Automatic"], ["surface", "Surface"], ["tr668", "TR-668"], ["tr668-smooth", "TR-668, smoothed"]];
const CONVENTIONS = [["tangent", "Tangent (usual)"], ["pitch-yaw", "Pitch, then yaw"], ["yaw-pitch", "Yaw, then pitch"]];

export default async function (signal, query) {
  const sources = h("div.stack"), tables = h("div.stack"), connecting = h("div.stack"), report = h("div.stack");
  const reportOf = (name) => address("probe/report", { name });

  async function listFiles(chosen) {
    const files = await probeFiles(chosen, listFiles);
    const removeTicked = () => askToRemove("calibrations", files.ticked(), () => listFiles([]));
    const renameTicked = () => {
      const [name, ...others] = files.ticked();
      if (others.length) throw new Error("Tick only the file to rename.");
      askToRename("calibrations", name, (renamed) => listFiles([renamed]));
    };
    put(sources, files.list && card("Calibrations", quiet("Tick the files of one probe."), form([
      files.list,
      h("div.fields", {}, field("Name of the table", input("name", null, { placeholder: "As the probe" })), field("Method", select("method", METHODS)),
        field("Fluid", select("fluid", [["air", "Air, or another gas"], ["water", "Water"]])), field("The rig's angles", select("convention", CONVENTIONS))),
      folded("More choices", h("div.fields", {},
        field("Order of the holes", input("holes", null, { placeholder: "As the headings say" }), "Such as center,right,left,up,down."),
        field("Degree", number("degree", null, { min: 1, step: 1 }), "Empty: the best for the rows."),
        field("Ratio of specific heats", number("kappa", 1.4, { required: true })), field("Gas constant, J/(kg K)", number("gas_constant", 287.05, { required: true })),
        field("Which probe of a card deck", number("deck_probe", null, { step: 1 })))),
    ], "Fit", (typed) => post("probe/fit", { ...typed, files: files.ticked() }), files.naming,
    button("Columns and units", () => helpSheet("calibrations", files.ticked()[0], fitTicked)), button("Rename", renameTicked), button("Remove the ticked files", removeTicked))));
    return files;
  }
  const fitTicked = () => sources.querySelector("form").requestSubmit();

  async function flash(name) {
    if (status.instrument) return post("probe/flash", { name });
    const waiting = new AbortController();
    signal.addEventListener("abort", () => waiting.abort());
    put(connecting, chooser(waiting.signal)).querySelector("button").focus();
    watch(({ instrument }) => instrument, (instrument) => {
      if (!instrument) return;
      waiting.abort();
      put(connecting);
      flash(name).catch(complain);
    }, waiting.signal);
  }

  async function listTables(latest) {
    const found = await get("probe/tables");
    put(tables, found.length > 0 && card("Tables", h("div.tables", {}, table(["Name", "Method", "#Holes", "#Mach", "#"], found.map((one) => one.error ? [one.error, "", "", "", ""] : [
      [h("b", {}, one.name), one.name !== `${one.probe}.pgt` && h("small", {}, ` of ${one.probe}`)], one.method, one.holes,
      [h("span.on-phone", {}, "Mach "), one.mach_range.map((mach) => fixed(mach, 3)).join(" to ")],
      row(one.has_report && h("a.button.small", { href: reportOf(one.name), target: "_blank" }, "Report"),
        h("a.button.small", { href: `#/probe/check?${new URLSearchParams({ table: one.name })}`, "aria-label": `Check ${one.name}` }, "Check"),
        h("a.button.small", { href: address("probe/certificate", { name: one.name }), target: "_blank", "aria-label": `Certificate of ${one.name}` }, "Certificate"),
        h("a.button.small", { href: address("files/tables/content", { name: one.name }), download: one.name }, "Download"),
        button("Flash", () => flash(one.name), one.name === latest ? "small.primary" : "small", { "aria-label": `Flash ${one.name}` }))])))));
    put(report, found.some((one) => one.name === latest && one.has_report) && card("", h("iframe", { src: reportOf(latest), title: "The fit's report", sandbox: true })));
  }

  function fitted(result, fresh) {
    if (result.unclear) {
      if (fresh) helpSheet("calibrations", result.unclear, fitTicked).catch(complain);
      return note(`${result.unclear} needs you to say which column is which, under “Columns and units”.`, "warn");
    }
    if (!fresh) return null;
    listTables(result.name).catch(complain);
    return [note(`${result.name} is fitted, with ${result.suspects ? count(result.suspects, "suspect row") : "no suspect rows"}. Read its report below, then flash it.`, "good"),
      notes(result.notes, ""), notes(result.warnings, "warn")];
  }
  const flashed = ({ name, in_water }, fresh) => fresh && [
    h("p.note.good", {}, `The table ${name} is stored, verified and in use. `, h("a", { href: "#/live" }, "Read it live")),
    in_water && note("The listed transducers are for dry gas. Keep water out of their tubes.", "warn")];

  const { buttons, progress } = probeReceiver(signal, async (names) => {
    const [files] = await Promise.all([listFiles(names), listTables()]);
    if (files.probesOf(names).length > 1) {
      await listFiles([]);
      notify("Those files are of several probes. Tick one probe, and fit it.");
    } else if (names.length) fitTicked();
  });
  await Promise.all([listFiles([query.fit]), listTables()]);
  return [
    h("div.drop.slim", {}, quiet(h("b", {}, "Drop a calibration here: "), "sheets, .pcf files or their folder. A table from elsewhere is taken too."), row(buttons)),
    progress, sources, jobPanel("fit", signal, fitted), tables, connecting, jobPanel("flash", signal, flashed), report,
  ];
}
