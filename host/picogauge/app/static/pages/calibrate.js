// Calibrating a probe in a tunnel.
import { field, fixed, folded, h, input, note, number, row, select } from "../dom.js";
import { rigPage, span, tally } from "../rig.js";

const HEADS = [["five", "Five holes, by name"], ["three", "Three holes, by name"], ...["4", "5", "6", "7"].map((n) => [n, `${n} numbered holes`])];
const LOOK = {
  across: ["yaw_deg", "yaw, °"], up: ["pitch_deg", "pitch, °"],
  colour: (first) => ("p1_pa" in first ? ["p1_pa", "hole 1, Pa"] : ["p_center_pa", "centre hole, Pa"]),
};

const [STEPS, GUIDED_STEPS] = ["-20:20:5", "-20:20:2"];

/** A guide does better with more angles to choose from, so a grid that the user has left alone follows the target. */
function followTarget({ target: { form, value } }) {
  const [from, to] = value ? [STEPS, GUIDED_STEPS] : [GUIDED_STEPS, STEPS];
  for (const span of [form.elements.up, form.elements.across]) if (span.value === from) span.value = to;
}

const fields = ({ board }) => [
  field("Name", input("name", "calibration", { required: true })), span("Pitch, °", "up", STEPS), span("Yaw, °", "across", STEPS),
  field("Target error, °", number("target_deg", null, { min: 0.001, max: 10, oninput: followTarget }), "It takes only the points that this rms error needs. Empty: every point."),
  field("Run", number("run", 1, { required: true, min: 1, step: 1 }), "Give each speed its own number, and the same name."),
  folded("The probe and the tunnel", h("div.stack", {},
    field("Head", select("holes", HEADS, board === "seven-hole" ? "7" : "five")), field("Readings at each point", number("samples", 30, { required: true, min: 1, step: 1 })),
    field("The tunnel's total pressure, Pa", number("total_pa", null), "Above the reference. Empty: you are asked."),
    field("And its static pressure, Pa", number("static_pa", 0, { required: true })),
    field("Or the transducer on its total", number("total_channel", null, { min: 1, step: 1 }), "A spare one, counted from 1."),
    field("And that on its static", number("static_channel", null, { min: 1, step: 1 })))),
];

const done = (result) => [
  tally(result),
  result.verdict === "met" && note(`${result.summary[0].toUpperCase()}${result.summary.slice(1)}.`, "good"),
  result.drift_pct != null && note(`Back at the first point, the pressures had drifted by ${fixed(result.drift_pct, 2)} % of the dynamic pressure.`),
  !result.remaining && row(h("a.button.primary", { href: `#/probe?${new URLSearchParams({ fit: result.name })}` }, "Go on to fit it"),
    h("a.button", { href: `#/probe/check?${new URLSearchParams({ file: result.name })}` }, "Check a table on it")),
];

export default (signal) => rigPage("calibrate", signal, fields, LOOK, done);
