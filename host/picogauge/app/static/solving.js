// Solving a recording again with another table.
import { dialog } from "./actions.js";
import { count, field, h, input, notes, quiet, select } from "./dom.js";
import { get, post } from "./server.js";
import { stem } from "./shelf.js";
import { jobPanel } from "./work.js";

export const pageOf = (name, window = {}) => `#/live/recording?${new URLSearchParams({ name, ...window })}`;

export async function askToSolve(name) {
  const tables = (await get("files/tables")).map((file) => file.name).filter((table) => /\.pgt$/i.test(table));
  if (!tables.length) throw new Error("There is no table yet. Fit one, or drop one, under Probe.");
  const { notes: noted } = await get("recordings/about", { name });
  const own = tables.find((table) => stem(table) === noted.table);
  const choices = own || tables.length === 1 ? tables : [["", "Choose a table"], ...tables];
  dialog("Solve again", [
    field("Table", select("table", choices, own, { required: true })),
    field("Name of the new recording", input("new_name", `${stem(name)} again`, { required: true })),
    quiet("All of its pressures are solved with that table, which must be of the same probe. This recording stays as it is."),
  ], "Solve", (typed) => post("recordings/solve", typed, { name }));
}

export const solvePanel = (signal, done = () => {}) => jobPanel("solve", signal, ({ name, rows, flagged, warnings }, fresh) => {
  if (!fresh) return null;
  done();
  return [h(flagged ? "p.note.warn" : "p.note.good", {}, "Solved as ", h("a", { href: pageOf(name) }, name), `: ${count(rows, "row")}, ${flagged} flagged.`), notes(warnings, "warn")];
});
