// What fewer verticals would have given on a full gauging.
import { button, dialog, notify } from "./actions.js";
import { card, field, fixed, folded, h, input, notes, put, quiet, row, table } from "./dom.js";
import { widePicture } from "./plot.js";
import { address, get, post } from "./server.js";

const pct = (value) => (value == null ? "–" : `${fixed(value, 1)} %`);

export async function showReplay(place, which, site) {
  const replay = await get("gaugings/replay", which), chosen = replay.chosen_verticals;
  const send = () => dialog("Store this bed on the instrument",
    field("Site", input("site", site.slice(0, 40), { required: true, maxlength: 40 }), "The next gauging there needs no soundings. The handheld's keys can type only a number."),
    "Store", (typed) => post("gaugings/bed", typed, which).then(() => notify("The instrument has the bed.")));
  put(place, card("Would fewer verticals do?",
    quiet(`Errors are from this gauging's own ${replay.full_verticals} verticals. `, chosen ? `The area test picks ${chosen}.` : "No number passes the area test."),
    notes(replay.warnings, "warn"),
    widePicture(address("gaugings/replay.png", { ...which, at: Date.now() }), "The error against the number of verticals", { width: 900, height: 420 }),
    h("b", {}, "Guided, until the interval meets a target"),
    table(["Target", "#Verticals", "#Error", "#± at 95 %"], replay.guided.map((one) => [`${one.target_pct} %`, one.stations_m.length, pct(one.error_pct), pct(one.short_u95_pct)])),
    folded("By Kasugaya's rule, for each number of verticals", table(["Verticals", "#Error", "#± at 95 %", "#Error if evenly spaced", "#Minutes saved"],
      replay.rows.map((one) => [one.verticals, pct(one.error_pct), pct(one.short_u95_pct), pct(one.equal_error_pct), fixed(one.minutes_saved, 0)]))),
    row(button("Store this bed on the instrument", send))));
  place.scrollIntoView({ block: "nearest" });
}
