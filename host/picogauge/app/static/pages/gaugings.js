// The list of gaugings, and the ways to add to it.
import { button, complain, dialog, notify } from "../actions.js";
import { badge, card, count, fixed, h, heading, input, note, put, quiet, row, select, table, tick, when } from "../dom.js";
import { receiver } from "../dropping.js";
import { get, post, remove, save, status } from "../server.js";
import { helpSheet } from "../sheet.js";
import { jobPanel } from "../work.js";

export const followsUnits = true;
const PAGE_ROWS = 500;
const SUMMARIES = [["xlsx", "Excel"], ["csv", "CSV"]];
const words = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const byText = (pick) => (a, b) => words.compare(pick(a), pick(b));
const byNumber = (pick) => (a, b) => (pick(a) ?? -1) - (pick(b) ?? -1);
const title = (one) => one.site || one.name;
const ORDERS = {
  Site: byText(title),
  Date: byText((one) => one.time),
  Doubts: byNumber((one) => one.doubts.length),
  Discharge: byNumber((one) => one.discharge_m3_s),
  "± at 95 %": byNumber((one) => one.u95_pct),
  Method: byText((one) => one.method),
  Verticals: byNumber((one) => one.verticals),
};
const NUMBERS = ["Discharge", "± at 95 %", "Verticals"];
const view = { order: "Date", rising: false, search: "" }; // outlasts a visit to one gauging
const pageOf = (one) => `#/gaugings/one?${new URLSearchParams({ name: one.name, index: one.index })}`;

function list(gaugings) {
  const place = h("div.stack"), total = h("span.quiet", { role: "status" }), exporting = h("div.joined");
  let limit = PAGE_ROWS, shown = [];

  function draw() {
    const wanted = view.search.toLowerCase(), sign = view.rising ? 1 : -1;
    shown = gaugings.filter((one) => `${one.site} ${one.name} ${one.part} ${when(one.time)}`.toLowerCase().includes(wanted))
      .sort((a, b) => sign * ORDERS[view.order](a, b) || ORDERS.Site(a, b) || ORDERS.Date(b, a));
    const made = table(Object.keys(ORDERS).map((name) => (NUMBERS.includes(name) ? `#${name}` : name)), shown.slice(0, limit).map((one) => [
      [h("a", { href: pageOf(one) }, title(one)), h("div", {}, h("small", {}, [one.site && one.name, one.part !== one.site && one.part].filter(Boolean).join(" · "))), one.corrected && badge("corrected")],
      h("span.whole", {}, when(one.time) || "–"),
      one.doubts.length > 0 && h("span", { title: one.doubts.join("\n") }, badge(count(one.doubts.length, "doubt"), "warn")),
      [h("b", {}, one.discharge), one.litres && ` (${one.litres})`, one.by_rule && h("div", {}, h("small", {}, one.by_rule))],
      one.u95_pct === null ? "–" : `± ${fixed(one.u95_pct, 1)} %`,
      h("span.whole", {}, one.method), one.verticals || "–",
    ]));
    made.classList.add("gaugings");
    made.querySelectorAll("th").forEach((cell, i) => {
      const name = cell.textContent;
      if (name === view.order) cell.ariaSort = view.rising ? "ascending" : "descending";
      put(cell, button(name, () => {
        Object.assign(view, { order: name, rising: name !== view.order || !view.rising });
        draw();
        place.querySelectorAll("th button")[i].focus();
      }));
    });
    put(total, count(shown.length, "gauging"));
    exporting.hidden = !shown.length;
    put(place, made, shown.length > limit && row(button("Show more", () => draw((limit += PAGE_ROWS)))));
  }

  draw();
  const search = input("search", view.search, { type: "search", placeholder: "Find a site, date or file", "aria-label": "Find", oninput: () => {
    view.search = search.value;
    draw();
  } });
  const format = select("to", SUMMARIES, "xlsx", { "aria-label": "Format of the summary" });
  async function summarise() {
    const wanted = { gaugings: shown.map(({ name, index }) => ({ name, index })), to: format.value };
    save(await post("gaugings/summary", wanted), `gaugings.${wanted.to}`);
  }
  return card("", h("div.row.ends", {}, search, row(total, put(exporting, button("Export a summary", summarise), format))), place);
}

function unread(failed, refresh, listed) {
  const discard = (names) => Promise.all(names.map((name) => remove("files/gaugings", { name }))).then(refresh);
  const useless = [...new Set(failed.map(({ name }) => name))].filter((name) => !listed.has(name));
  return card("", h("div.row.ends", {}, h("h2", {}, `Could not be read: ${failed.length}`), useless.length > 2 && button(`Remove these ${useless.length} files`, () => discard(useless), "small")),
    h("div.scroll.short.unread", {}, table(["What was found", "#"], failed.map(({ name, error, unclear, is_sheet }) => [
      unclear ? [h("b", {}, name), " needs you to say which column is which, or in what unit."] : error,
      row(is_sheet && button("Columns and units", () => helpSheet("gaugings", name, refresh), unclear ? "primary.small" : "small"),
        !listed.has(name) && button("Remove", () => discard([name]), "small"))]))));
}

const STARTS = [
  ["instrument/handheld", "Gauge a river", "Work the handheld's keys, and watch the meter go where they ask."],
  ["live", "Read a probe live", "See speed, pitch and yaw in a wind tunnel, and record them."],
  ["probe/calibrate", "Calibrate a probe", "Let a rig turn it, fit the table, and put that on the instrument."],
];
const welcome = () => [
  h("div.drop", {}, h("img", { src: "icon.svg", alt: "", width: 56 }), h("h2", {}, "Drop files or a folder here"),
    quiet("picogauge reads its own journals, FlowTracker, AquaCalc, OTT and eHSN files, and field sheets in CSV or Excel. It keeps a copy, and never alters yours.")),
  h("h2", {}, "No files and no hardware? Try the virtual instrument"),
  h("div.starts", {}, STARTS.map(([path, name, about]) => h("a.card.stack", { href: `#/${path}` }, h("b", {}, `${name} →`), quiet(about)))),
];

function askToPull() {
  if (!status.instrument) {
    location.hash = "#/instrument";
    return notify("Connect an instrument first, then pull from it under Gaugings.");
  }
  dialog("Pull from the instrument", [quiet("This copies every gauging that it holds."),
    tick("Then delete the finished ones from it, once their copies are verified", { name: "delete" })],
  "Pull", (typed) => post("gaugings/pull", typed));
}

export default function (signal) {
  const content = h("div.stack");
  let latest = 0;

  async function refresh() {
    const mine = ++latest, bar = h("progress", { "aria-label": "Reading" });
    let found, stopped = false;
    const reading = card("", h("div.row.ends", {}, "Reading the files", button("Cancel", () => (stopped = true), "small")), bar);
    while ((found = await get("gaugings", {}, signal)).unread && !stopped && mine === latest) {
      Object.assign(bar, { max: found.files, value: found.files - found.unread });
      if (!reading.isConnected) put(content, reading);
    }
    if (mine !== latest) return found;
    put(content, !found.files && welcome(),
      found.unread > 0 && row(note(`${count(found.unread, "file")} not read yet.`, "warn"), button("Read the rest", refresh)),
      found.failed.length > 0 && unread(found.failed, refresh, new Set(found.gaugings.map(({ name }) => name))), found.gaugings.length > 0 && list(found.gaugings));
    return found;
  }

  const { buttons, progress } = receiver(() => "gaugings", signal, async (names) => {
    view.search = "";
    const { failed } = await refresh();
    if (names.length === 1 && failed.some((one) => one.name === names[0] && one.unclear)) await helpSheet("gaugings", names[0], refresh);
  });
  const pulling = jobPanel("pull", signal, (pulled, fresh) => {
    if (!fresh) return null;
    refresh().catch(complain);
    return note(pulled.length ? `Pulled ${count(pulled.length, "gauging")}.` : "The instrument holds no gaugings.", "good");
  });
  refresh().catch(complain);
  return [heading("Gaugings", "", button("Pull from the instrument", askToPull), buttons), progress, pulling, content];
}
