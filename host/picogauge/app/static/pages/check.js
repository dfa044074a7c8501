// Whether a table still holds, by a few points of known flow.
import { button, form } from "../actions.js";
import { card, field, h, note, notes, put, quiet, row, select } from "../dom.js";
import { probeFiles, probeReceiver } from "../probes.js";
import { address, get } from "../server.js";
import { helpSheet } from "../sheet.js";

const TONES = { holds: "good", does_not_hold: "bad", cannot_tell: "warn" };

export default async function (signal, query) {
  const choosing = h("div.stack"), outcome = h("div.stack");
  const checkTicked = () => choosing.querySelector("form")?.requestSubmit();

  async function check(name, files) {
    const which = [["name", name], ...files.map((file) => ["files", file])];
    put(outcome);
    const result = await get("probe/check", which, signal);
    const link = (path, label) => h("a.button", { href: address(path, which), target: "_blank" }, label);
    put(outcome, card("", note(`${result.sentence}.`, TONES[result.verdict]),
      result.changes.length > 0 && notes(result.changes.map(({ text }) => `It seems that ${text}.`), ""),
      result.warnings.length > 0 && notes(result.warnings, "warn"),
      row(result.can_certify && link("probe/certificate", "Certificate"), link("probe/check/report", "Open the report")),
      !result.can_certify && quiet("These rows make no certificate. It needs rows of the table's own probe, within its range.")),
    card("", h("iframe", { src: address("probe/check/report", which), title: "The check's report", sandbox: true })));
    outcome.firstChild.scrollIntoView({ block: "nearest" });
  }

  /** The table is the one last chosen here, or else the newest of the files' probe. */
  async function list(chosen, table = choosing.querySelector("select[data-chosen]")?.value) {
    const [files, found] = await Promise.all([probeFiles(chosen, list), get("probe/tables")]);
    const tables = found.filter(({ error }) => !error), own = tables.find(({ probe }) => files.probesOf(chosen).includes(probe));
    const choice = select("table", tables.map(({ name }) => name), table ?? own?.name,
      { "data-chosen": Boolean(table), onchange: () => choice.toggleAttribute("data-chosen", true) });
    put(outcome);
    if (!tables.length) put(choosing, note("There is no table to check yet. Fit one, or drop one here."));
    else if (!files.list) put(choosing, choice.hasAttribute("data-chosen") && h("div", { hidden: true }, choice), note("There are no rows to check with yet."));
    else {
      put(choosing, card("Does the table still hold?", form([
        h("div.fields", {}, field("Table", choice)), quiet("Tick the rows to hold it against. A .pcf file gives its test rows."), files.list,
      ], "Check", (typed) => check(typed.table, files.ticked()), files.naming,
      button("Columns and units", () => helpSheet("calibrations", files.ticked()[0], checkTicked)))));
    }
  }

  const { buttons, progress } = probeReceiver(signal, async (names, tables) => {
    await list(names, tables[0]);
    if (names.length) checkTicked();
  });
  await list([query.file], query.table);
  return [
    h("div.drop.slim", {}, quiet(h("b", {}, "Six points will do. "), "Drop them here, or take them under ", h("a", { href: "#/probe/calibrate" }, "Calibrate"),
      " with a new name, pitch -15,15 and yaw -15,0,15."), row(buttons)),
    progress, choosing, outcome,
  ];
}
