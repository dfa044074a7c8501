// One recording: a window of it, drawn and summed up, with its tubes and its notes.
import { button, form, notify } from "../actions.js";
import { card, count, field, fixed, h, heading, note, notes, number, phrases, put, quiet, rough, row, signed, table, values } from "../dom.js";
import { address, get, post } from "../server.js";
import { askToRemove, askToRename } from "../shelf.js";
import { askToSolve, pageOf, solvePanel } from "../solving.js";
import { traces } from "../traces.js";

// Column, label, and the decimals shown.
const QUANTITIES = [
  ["speed_m_s", "Speed, m/s", 3], ["pitch_deg", "Pitch, °", 3], ["yaw_deg", "Yaw, °", 3], ["u_m_s", "u, m/s", 3], ["v_m_s", "v, m/s", 3],
  ["w_m_s", "w, m/s", 3], ["p_total_pa", "Total, Pa", 2], ["p_static_pa", "Static, Pa", 2],
];
const MOVES = [["Zoom in", "in"], ["Zoom out", "out"], ["Earlier", "earlier"], ["Later", "later"]];

function summed({ window, summary, flag_words }) {
  const { rows, quantities, turbulence_pct, averaged, flagged, flags, gaps, doubts } = summary;
  const within = ({ mean_u95, settled }) => (mean_u95 === null ? "–" : `${settled ? "" : "≈ "}${rough(mean_u95, 2)}`);
  const lines = QUANTITIES.filter(([key]) => key in quantities).map(([key, label, decimals]) => {
    const one = quantities[key], shown = (value) => signed(value, decimals);
    return [label, h("b", {}, shown(one.mean)), within(one), shown(one.sd), shown(one.least), shown(one.greatest)];
  });
  return [
    h("h2", {}, `From ${window.from_s} to ${window.to_s} s`), notes(doubts, "warn"),
    lines.length > 0 && table(["", "#Mean", "#± at 95 %", "#Standard deviation", "#Least", "#Greatest"], lines),
    phrases([
      ["Turbulence intensity", turbulence_pct === null ? "–" : `${fixed(turbulence_pct, 2)} %, as the transducers see it`],
      ["Rows", `${rows.toLocaleString("en")}, of which ${flagged ? flagged.toLocaleString("en") : "none"} flagged`],
      ...Object.entries(flags).map(([flag, n]) => [flag, `${count(n, "row")}. ${flag_words[flag]}`]),
      ["Gaps", gaps.count ? `${gaps.count}, of ${count(gaps.rows, "row")} in all. The longest is ${rough(gaps.longest_s, 3)} s` : "none"],
    ]),
    quiet("The ± is what the flow's own scatter leaves unknown of its mean, and allows for readings that are alike. The table's error and the zero's come on top. ",
      averaged && "Each row is an average: the standard deviations are of the single readings, and the least and greatest are of the rows."),
  ];
}

function measured({ notes: noted, trouble }) {
  if (trouble) return note(trouble, "warn");
  const { start_time, trigger, rate_hz, table: tableName, solved_from, board, serial } = noted;
  const known = [
    ["Time 0", start_time && String(start_time).replace("T", " ")], ["Trigger", trigger && `a ${trigger.edge} edge, at time 0`],
    ["Rows a second", typeof rate_hz === "number" && rough(rate_hz, 5)], ["Table", tableName], ["Solved again from", solved_from],
    ["Instrument", board && `${board}, ${serial}`],
  ].filter(([, value]) => value);
  return known.length ? phrases(known) : quiet("It has no notes on that.");
}

function tubesForm(name, { tubes, usual_cavity_mm3 }, saved) {
  const size = (label, key, usual) => field(label, number(key, tubes?.[key] ?? usual, { required: true, min: 0 }));
  return form([
    quiet(!tubes ? "Tubes change fluctuations, and leave means alone. Give yours, to see how far the spectra can be believed."
      : [`In air these pass amplitudes within 10 % up to ${rough(tubes.faithful_hz, 2)} Hz`,
        tubes.resonance_hz ? `, and ring at about ${rough(tubes.resonance_hz, 2)} Hz.` : ", and damp them above that.", " Nothing here is corrected for it."]),
    h("div.fields", {}, size("Length, m", "length_m"), size("Bore, mm", "bore_mm"), size("Transducer's cavity, mm³", "cavity_mm3", usual_cavity_mm3)),
  ], "Keep the sizes", (typed) => post("recordings/tubes", typed, { name }).then(saved));
}

/** The drawing, its controls and the sums of whatever window they choose. */
function explorer(name, signal) {
  const sums = h("section.card.stack.sums"), trouble = h("div"), from = number("from_s"), to = number("to_s");
  const drawing = traces(go);
  let window = {}, turn = Promise.resolve();
  async function show(wanted) {
    const query = Object.entries(wanted.move ? { ...window, ...wanted } : wanted).filter(([, value]) => value != null);
    const view = await get("recordings/window", { name, ...Object.fromEntries(query) }, signal);
    window = view.window;
    for (const control of [from, to]) Object.assign(control, { value: window[control.name] }).setCustomValidity("");
    history.replaceState(null, "", pageOf(name, query.length ? window : {}));
    drawing.showWindow(view);
    put(sums, summed(view));
    put(trouble);
  }
  /** In turn, for each move starts from where the last one ended. */
  function go(wanted) {
    return (turn = turn.then(() => show(wanted)).catch((error) => put(trouble, note(error.message, "bad"))));
  }
  const onsubmit = (event) => {
    event.preventDefault();
    go(values(event.target));
  };
  const controls = h("form.row.window", { onsubmit }, field("From, s", from), field("To, s", to), h("button.primary", {}, "Show"),
    row(MOVES.map(([label, move]) => button(label, () => go({ move }))), button("All", () => go({}))));
  const hint = "Drag across the drawing to zoom in. On it, + and − zoom, the arrows move, and Home shows all. Along its foot, red marks flagged rows, and amber the end of a gap.";
  return { go, parts: [card("", controls, trouble, drawing, h("small", {}, hint)), sums] };
}

export default async function (signal, { name, from_s, to_s }) {
  const tubes = card(""), how = card(""), { go, parts } = explorer(name, signal);
  async function describe() {
    const about = await get("recordings/about", { name }, signal);
    put(how, h("h2", {}, "How it was measured"), measured(about));
    put(tubes, h("h2", {}, "The tubes"), tubesForm(name, about, () => describe().then(() => notify("The sizes are kept with the recording."))));
  }
  await Promise.all([describe(), go({ from_s, to_s })]);
  return [
    h("a.back", { href: "#/live" }, "← Live, and all recordings"),
    heading(name, "", h("a.button", { href: address("maps/recordings", { name }), target: "_blank" }, "Trends and spectra"),
      button("Solve again", () => askToSolve(name)),
      button("Rename", () => askToRename("recordings", name, (renamed) => location.replace(pageOf(renamed)))),
      button("Remove", () => askToRemove("recordings", [name], () => location.replace("#/live")))),
    solvePanel(signal), parts, h("div.split", {}, tubes, how),
  ];
}
