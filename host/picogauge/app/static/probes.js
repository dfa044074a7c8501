// Calibrations' files, grouped by their probes: to tick, to name, and to take from the user.
import { button, dialog } from "./actions.js";
import { count, field, h, input, quiet, tick } from "./dom.js";
import { receiver } from "./dropping.js";
import { get, post } from "./server.js";

const SAID_BY = { serial: "by its serial number", folder: "by its folder", user: "as you named it" };
const isTable = (name) => /\.pgt$/i.test(name);

/** A probe's own box ticks all of its files. Those of no known probe have none, for they may be of several. */
function group(files, chosen) {
  const { probe, by } = files[0];
  const ticks = files.map(({ name }) => tick(name, { value: name, checked: chosen.includes(name), "data-file": true }));
  const boxes = ticks.map((label) => label.querySelector("input"));
  const made = h("fieldset.probe-files", {},
    h("legend", {}, probe ? tick([h("b", {}, probe), " ", h("small", {}, SAID_BY[by])], {}) : h("b", {}, "Probe not named")), h("div.ticks", {}, ticks));
  const all = made.querySelector("legend input");
  if (!all) return made;
  const follow = ({ target }) => {
    if (target === all) for (const box of boxes) box.checked = all.checked;
    all.checked = boxes.every(({ checked }) => checked);
    all.indeterminate = !all.checked && boxes.some(({ checked }) => checked);
  };
  made.addEventListener("change", follow);
  follow({});
  return made;
}

/** `list` is false if there are no files. `redraw` gets the ticked names, once their probe has been named. */
export async function probeFiles(chosen, redraw) {
  const files = await get("probe/files"), key = ({ probe }) => probe.toLowerCase();
  const byName = (one, other) => one.name.localeCompare(other.name, undefined, { numeric: true });
  const groups = [...new Set(files.map(key))].map((probe) => files.filter((file) => key(file) === probe).sort(byName));
  const list = files.length > 0 && h("div.scroll.short", {}, groups.map((own) => group(own, chosen)));
  const probesOf = (names) => [...new Set(files.filter(({ name, probe }) => probe && names.includes(name)).map(({ probe }) => probe))];
  const ticked = () => {
    const names = [...list.querySelectorAll("[data-file]:checked")].map(({ value }) => value);
    if (!names.length) throw new Error("Tick at least one file.");
    return names;
  };
  const naming = button("Name the probe", () => {
    const names = ticked();
    dialog(`The probe of ${count(names.length, "file")}`, [
      field("Its name or serial number", input("probe", probesOf(names)[0], { maxlength: 60, list: "known-probes" })),
      h("datalist", { id: "known-probes" }, probesOf(files.map(({ name }) => name)).map((value) => h("option", { value }))),
      quiet("Its tables and certificates take this name. Leave it empty to go by what the files say."),
    ], "Keep", ({ probe }) => post("probe/name", { files: names, probe: probe ?? "" }).then(() => redraw(names)));
  });
  return { list, ticked, naming, probesOf };
}

/** Takes tables and calibrations. A folder names the probe of its files. `arrived` gets the calibrations' names, and the tables'. */
export function probeReceiver(signal, arrived) {
  return receiver((name) => (isTable(name) ? "tables" : "calibrations"), signal, async (names, folders) => {
    const files = names.filter((name) => !isTable(name));
    for (const folder of new Set(files.map((name) => folders.get(name)).filter(Boolean))) {
      await post("probe/name", { files: files.filter((name) => folders.get(name) === folder), probe: folder.slice(0, 60), by: "folder" });
    }
    const likely = files.filter((name) => /\.(pcf|csv|tsv|xlsx)$/i.test(name)); // a folder may hold notes too
    await arrived(likely.length ? likely : files, names.filter(isTable));
  });
}
