// Surveying a flow over a line or a grid.
import { complain } from "../actions.js";
import { field, fixed, folded, h, input, note, number, select, tick } from "../dom.js";
import { rigPage, span, tally } from "../rig.js";
import { shelfList } from "../shelf.js";
import { wakeCard } from "../wakes.js";

const LOOK = { across: ["y_m", "y, m"], up: ["z_m", "z, m"], colour: () => ["speed_m_s", "speed, m/s"], arrow: ["v_m_s", "w_m_s"] };

const fields = ({ virtual }) => [
  field("Name", input("name", "survey", { required: true })),
  span("Across: y, m", "across", "-0.06:0.06:0.015"), span("Up: z, m", "up", "-0.06:0.06:0.015"),
  field("Seconds at each point", number("seconds", virtual ? 0.2 : 1, { required: true, min: 0 })),
  virtual && field("The virtual flow", select("flow", [["vortex", "A vortex"], ["wake", "A wake"], ["uniform", "Uniform"]])),
  folded("The readings", h("div.stack", {},
    field("Readings a second", number("rate_hz", 200, { required: true, min: 1, step: 1 })),
    tick("Take a zero before and after, and take out the drift", { name: "zero", checked: true }))),
];

export default async function (signal) {
  const surveys = shelfList("surveys", "Surveys", "Full map");
  const sums = wakeCard(), list = surveys.refresh;
  surveys.refresh = () => Promise.all([list(), sums.refresh()]); // so that it follows a survey that is renamed or removed
  const done = (result) => {
    surveys.refresh().catch(complain);
    return [
      tally(result, `, ${result.flagged} of them flagged`),
      result.drift_pa != null && note(`The zero drifted by ${fixed(result.drift_pa, 1)} Pa, which is taken out.`),
    ];
  };
  await surveys.refresh();
  return [rigPage("survey", signal, fields, LOOK, done), sums, surveys];
}
