// The list of sites, and the sheets of visits that add to them.
import { button } from "../actions.js";
import { badge, card, count, h, heading, notes, put, quiet, row, table, when } from "../dom.js";
import { receiver } from "../dropping.js";
import { get, remove } from "../server.js";
import { helpSheet } from "../sheet.js";

export const followsUnits = true;
const isSheet = (name) => /\.(csv|tsv|txt|xlsx?|ods)$/i.test(name);

function list(sites) {
  const made = table(["Site", "#Visits", "Latest", "#Its discharge", "Rating"], sites.map((one) => [
    h("a", { href: `#/sites/one?${new URLSearchParams({ site: one.site })}` }, one.site || "No site named"),
    one.visits, h("span.whole", {}, when(one.time) || "–"), one.discharge || "–",
    one.fitted ? row(h("span.whole", {}, one.fitted.slice(0, 10)), one.in_doubt && badge("in doubt", "warn")) : h("small.whole", {}, one.is_conduit ? "none: it has no stage" : "not fitted"),
  ]));
  made.classList.add("sites");
  return card("", made);
}

const sheetList = (sheets, refresh) => card("Sheets of visits", sheets.map(({ name, rows, error, doubts }) => h("div.stack.tight", {},
  h("div.row.ends", {}, quiet(h("b", {}, name), !error && `, ${count(rows, "row")}`),
    row(button("Columns and units", () => helpSheet("visits", name, refresh), error ? "primary.small" : "small"),
      button("Remove", () => remove("files/visits", { name }).then(refresh), "small", { "aria-label": `Remove ${name}` }))),
  error ? notes([error], "bad") : notes(doubts, "warn"))));

export default async function (signal) {
  const content = h("div.stack");

  async function refresh() {
    const { sites, sheets } = await get("sites", {}, signal);
    put(content, sites.length ? list(sites) : card("No sites yet", quiet("A site shows here once you have a gauging of it. ", h("a", { href: "#/gaugings" }, "Add or pull gaugings"), ".")),
      sheets.length > 0 && sheetList(sheets, refresh));
  }

  const { buttons, progress } = receiver((name) => (isSheet(name) ? "visits" : "gaugings"), signal, refresh);
  await refresh();
  return [heading("Sites"), content,
    h("div.drop.slim", {}, quiet(h("b", {}, "Drop earlier visits here: "), "a sheet with a stage and a discharge in each row. With no column for the site, the file's name is the site."), row(buttons)),
    progress];
}
