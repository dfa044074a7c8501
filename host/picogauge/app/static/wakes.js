// A survey's drag and mean loss, and its file for ParaView.
import { button, form } from "./actions.js";
import { card, field, h, notes, number, put, quiet, row, select } from "./dom.js";
import { download, get, post } from "./server.js";

function statement({ name, figure, detail, budget, doubts, advice }) {
  if (!figure) return quiet(`No ${name} is given: ${detail}.`);
  return h("div.stack.tight", {},
    h("p", {}, h("b", {}, `${doubts.length ? `In doubt: ${name}` : name[0].toUpperCase() + name.slice(1)} ${figure}`), `, ${detail}.`),
    budget && quiet(`The 95 % uncertainty comes from ${budget}.`), notes(doubts, "warn"), notes(advice, ""));
}

/** Its `refresh` lists the surveys again. */
export function wakeCard() {
  const place = h("div.stack"), found = h("div.stack", { role: "status" }), surveys = select("name", []);
  const size = (label, name) => field(label, number(name, "", { min: 0 }));
  const sumUp = async (typed) => {
    put(found);
    const { settings, warnings } = await post("wakes/sums", typed);
    put(found, settings.map(({ label, statements }) => [label && h("h3", {}, label), statements.map(statement)]), notes(warnings, "warn"));
  };
  const made = form([
    row(field("Survey", surveys), size("Chord, m", "chord_m"), size("Area, m²", "area_m2"), size("Blade pitch, m", "blade_pitch"),
      field("Pitchwise axis", select("pitchwise", [["", "Find it"], "y", "z"]))),
    quiet("The sizes are optional. A chord or an area gives the drag's coefficient, and a cascade's pitch gives its loss over whole pitches."),
  ], "Work out", sumUp, button("Download for ParaView", () => download("wakes/vtk", { name: surveys.value })));
  made.addEventListener("input", () => put(found));
  place.refresh = async () => {
    const names = (await get("files/surveys")).map(({ name }) => name).filter((name) => !name.endsWith(".json"));
    put(surveys, names.map((name) => h("option", { value: name }, name)));
    put(found);
    put(place, names.length > 0 && card("Drag and loss", made, found));
  };
  return place;
}
