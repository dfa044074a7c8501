// Putting the firmware on a Pico.
import { button, form } from "../actions.js";
import { card, field, h, note, notes, put, quiet, select } from "../dom.js";
import { get, post, save } from "../server.js";
import { jobPanel } from "../work.js";

export default async function (signal) {
  const { ports, boards } = await get("instrument/choices");
  const stock = h("input", { type: "file", accept: ".uf2", required: true }), warned = h("div");

  async function join({ board }) {
    put(warned);
    const made = await post("building/image", stock.files[0], { name: stock.files[0].name, board });
    put(warned, made.warnings.length > 0 && notes(made.warnings, "warn"));
    save(made, `picogauge-${board}.uf2`);
  }

  return h("div.split", {},
    card("Install or upgrade", quiet("For a Pico that already runs MicroPython. Its tables, gaugings and settings are kept."),
      form([field("Instrument", select("port", [...ports, ["sim", "The virtual instrument"]])),
        field("Board", select("board", [["", "Its own, else the handheld"], ...boards]))],
      "Install", (typed) => post("building/install", typed), button("Look again", () => dispatchEvent(new Event("hashchange")))),
      jobPanel("install", signal, ({ board, warnings }, fresh) => fresh && [
        note(`Installed and verified, as a ${board} board. Commission it next.`, "good"), warnings.length > 0 && notes(warnings, "warn")])),
    card("One file for a new Pico", quiet("Get the .uf2 file of MicroPython 1.29 for your Pico from micropython.org, and join picogauge to it here. Then hold BOOTSEL, plug the Pico in, and drag the new file onto the drive that appears."),
      form([field("MicroPython's file", stock), field("Board", select("board", boards, "handheld")),
        note("Dragging it onto a board erases every table, gauging and setting there.", "warn")],
      "Make the file", join), warned));
}
