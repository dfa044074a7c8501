// The virtual handheld, beside the river, duct, pipe or weir that it gauges.
import { button, complain, form } from "../actions.js";
import { conduit } from "../conduits.js";
import { card, field, h, note, number, put, quiet, row, tick } from "../dom.js";
import { plot } from "../plot.js";
import { waded } from "../river.js";
import { listen, post } from "../server.js";
import { withInstrument } from "../work.js";

const LEGENDS = { A: "back", B: "rub out", C: "other", D: "menu", "*": "point", "#": "ok" };
const TYPED = { Enter: "#", ".": "*", ",": "*", Backspace: "B" };
const PICTURES = { // what each shows, and what is modelled in it
  river: ["The river, and where the meter is", "The river is modelled, and the meter goes where the screen asks."],
  rectangle: ["The duct, its points, and where the sensor is", "The duct has any size that you give, and the sensor goes where the screen asks."],
  pipe: ["The pipe, its points, and where the sensor is", "The pipe has any size that you give, and the sensor goes where the screen asks."],
  weir: ["The weir, its crest and its head", "The weir has any size that you give."],
};
const [WIDTH, HEIGHT] = [128, 64];

function paint(canvas, packed) {
  const bytes = atob(packed), picture = new ImageData(WIDTH, HEIGHT);
  for (let i = 0; i < WIDTH * HEIGHT; i++) {
    if ((bytes.charCodeAt(i >> 3) << (i & 7)) & 128) picture.data.set([200, 236, 255, 255], 4 * i);
  }
  canvas.getContext("2d").putImageData(picture, 0, 0);
}

/** The river's stage, and how far its bed has risen. */
function riverControls({ stage, shift, unit, units }) {
  const fields = h("div.fields", {}, field(`Stage of the river, ${unit}`, number("stage", stage, { required: true })),
    field(`Shift of its bed, ${unit}`, number("shift", shift, { required: true }), "Silt is above 0, and scour below."));
  return form(fields, "Set the river", async (typed) => {
    await post("handheld/river", { ...typed, units });
    document.activeElement.blur(); // so that typing works the handheld again
  });
}

function handheld(signal) {
  const canvas = h("canvas", { width: WIDTH, height: HEIGHT, role: "img", "aria-label": "The handheld's screen" });
  const picture = plot("", (width) => Math.max(300, 0.6 * width)), modelled = h("span");
  const step = h("h2", { "aria-live": "polite" }), seen = h("div", { "aria-live": "polite" });
  const controls = h("div.stack");
  let queue = Promise.resolve(), waiting = 0, feed, drawn, levels, measured = [];
  const keys = new Map([..."123A456B789C*0#D"].map((key) => [key, h("button", {
    "aria-label": `Key ${key}`, onclick: () => press(key), onmousedown: (event) => event.preventDefault(), // so that Enter stays #
  }, key, LEGENDS[key] && h("small", {}, LEGENDS[key]))]));
  const body = h("div.handheld", { role: "group", "aria-label": "The virtual handheld" }, canvas, h("div.keys", {}, [...keys.values()]));

  function show(state) {
    paint(canvas, state.pixels);
    if (levels !== (levels = JSON.stringify(state.levels))) put(controls, riverControls(state.levels));
    controls.hidden = Boolean(state.conduit);
    if (drawn === (drawn = JSON.stringify([state.river, state.conduit, state.step, state.advice, state.counting]))) return;
    put(step, state.counting ? "Counting…" : state.step || "Follow the handheld's screen");
    put(seen, note(state.counting ? (state.conduit ? "The instrument is measuring." : "The cups are turning.") : state.river.seen || state.advice, state.river.seen ? "good" : ""));
    measured = state.river.measured ?? (state.step ? measured : []);
    [picture.ariaLabel, modelled.textContent] = PICTURES[state.conduit?.shape ?? "river"];
    picture.show(state.conduit ? conduit(state.conduit) : waded({ ...state.river, measured }));
  }

  function press(key) {
    keys.get(key).classList.add("down");
    body.ariaBusy = String(++waiting > 0);
    queue = queue.then(() => post("handheld/key", { key })).then(show).catch(complain).finally(() => {
      keys.get(key).classList.remove("down");
      body.ariaBusy = String(--waiting > 0);
    });
  }

  addEventListener("keydown", (event) => {
    const key = TYPED[event.key] ?? event.key.toUpperCase(), onControl = event.target.closest("a, button");
    if (event.target.matches("[data-number]")) return;
    if (!keys.has(key) || event.ctrlKey || event.metaKey || event.repeat || (event.key === "Enter" && onControl)) return;
    event.preventDefault();
    press(key);
  }, { signal });

  function follow(hurry) {
    feed?.abort();
    feed = new AbortController();
    listen(`handheld?hurry=${hurry}`, show, feed.signal);
  }
  signal.addEventListener("abort", () => feed.abort());
  follow(true);

  const pull = () => post("gaugings/pull").then(() => (location.hash = "#/gaugings"));
  return h("div.split.beside-keys", {}, body, card("", step, seen, picture,
    quiet("Click the keys, or type: digits, A to D, Enter for # and a full stop for *. ", modelled),
    h("div.row.ends", {}, tick("Hurry the counts", { checked: true, onchange: ({ target }) => follow(target.checked) }), button("Pull its gaugings", pull)), controls));
}

export default (signal) => withInstrument(signal, (instrument, mine) => (instrument.virtual ? handheld(mine)
  : card("", quiet("A real instrument is connected, and has keys of its own."),
    row(button("Change to the virtual instrument", () => post("instrument/connect", { port: "sim" }))))));
