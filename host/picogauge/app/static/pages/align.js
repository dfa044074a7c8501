// Finding how far askew a probe is mounted, by rolling it half a turn.
import { form } from "../actions.js";
import { card, field, h, note, notes, number, phrases, quiet, select, tick } from "../dom.js";
import { get, post } from "../server.js";
import { jobPanel, withInstrument } from "../work.js";

const done = ({ facts, doubts, name }) => [
  notes(doubts, "warn"),
  phrases(facts),
  name ? note(`${name} has the error taken off, and is in use.`, "good") : note("Nothing has changed."),
];

export default async function (signal) {
  const tables = (await get("probe/tables")).filter(({ error }) => !error).map(({ name }) => name);
  if (!tables.length) return card("", quiet("Fit the probe's table first, under “Fit and flash”."));
  const choices = ({ virtual }) => card("", form([
    field("The probe's table", select("table", tables)),
    field("Seconds in each position", number("seconds", virtual ? 0.5 : 2, { required: true, min: 0 })),
    virtual && field("The virtual probe's pitch error, °", number("askew_deg", 2, { min: -20, max: 20 })),
    tick("Take the error off, and put that table to use", { name: "take_off", checked: true }),
  ], "Start", (typed) => post("align", typed)));
  const about = quiet("Zero the instrument, then start a steady flow. You are asked to roll the probe by 180° about its holder's axis, and back. "
    + "The flow's own angle changes sign, and the probe's error does not.");
  return h("div.split.narrow-first", {}, withInstrument(signal, choices), card("Mounting error", about, jobPanel("align", signal, done)));
}
