// The frame: which page shows, and the instrument and the work beside it.
import { complain, notify } from "./actions.js";
import { h, heading, note, put } from "./dom.js";
import { GONE, firstStatus, post, status, watch } from "./server.js";

// Each page's module, and its tab's label if it has one. A module's default export takes (signal, query).
// One that exports `followsUnits` is drawn again when the units change.
const PAGES = {
  gaugings: ["gaugings"],
  "gaugings/one": ["gauging"],
  sites: ["sites"],
  "sites/one": ["site"],
  probe: ["fit", "Fit and flash"],
  "probe/calibrate": ["calibrate", "Calibrate"],
  "probe/check": ["check", "Check"],
  "probe/align": ["align", "Align"],
  "probe/survey": ["survey", "Survey"],
  live: ["live"],
  "live/recording": ["recording"],
  plan: ["plan"],
  instrument: ["instrument", "Set up"],
  "instrument/handheld": ["handheld", "Virtual handheld"],
  "instrument/commission": ["commission", "Commission"],
  "instrument/install": ["install", "Install"],
};
const JOB_PAGES = {
  connect: "instrument", pull: "gaugings", fit: "probe", flash: "probe", calibrate: "probe/calibrate", survey: "probe/survey",
  record: "live", solve: "live", install: "instrument/install", commission: "instrument/commission", align: "probe/align",
};
const main = document.getElementById("page");
const units = document.querySelector("#units select");
let showing, followsUnits;

function tabs(section, path) {
  const links = Object.entries(PAGES).filter(([key, [, label]]) => label && key.split("/")[0] === section)
    .map(([key, [, label]]) => h("a", { href: `#/${key}`, "aria-current": key === path && "page" }, label));
  const title = section[0].toUpperCase() + section.slice(1);
  return links.length > 0 && [heading(title), h("nav.tabs", { "aria-label": title }, links)];
}

/** `inPlace` keeps the focus and the scroll where they are. */
async function show(inPlace = false) {
  const [wanted, query] = location.hash.slice(2).split("?"), first = !showing;
  const path = Object.hasOwn(PAGES, wanted) ? wanted : "gaugings", section = path.split("/")[0];
  showing?.abort();
  const { signal } = (showing = new AbortController());
  for (const link of document.querySelectorAll("#side nav a")) link.ariaCurrent = link.hash === `#/${section}` ? "page" : null;
  document.querySelector("dialog")?.close();
  main.ariaBusy = "true";
  let content;
  try {
    const [page] = await Promise.all([import(`./pages/${PAGES[path][0]}.js`), firstStatus]);
    followsUnits = page.followsUnits;
    content = await page.default(signal, Object.fromEntries(new URLSearchParams(query)));
  } catch (error) {
    content = note(error.message, "bad");
  }
  if (signal.aborted) return;
  main.ariaBusy = null;
  put(main, h("div.stack", {}, tabs(section, path), content));
  if (inPlace) return;
  if (!first) (main.querySelector("[autofocus]") ?? main).focus({ preventScroll: true });
  scrollTo(0, 0);
}

watch(({ instrument }) => instrument, (instrument) => {
  const link = document.getElementById("link");
  link.classList.toggle("on", Boolean(instrument));
  put(link, !instrument ? "No instrument" : instrument.virtual ? "Virtual instrument" : instrument.port);
});
watch(({ jobs }) => Object.entries(jobs).filter(([, job]) => job.state === "running")
  .map(([kind, job]) => [kind, job.question ? `${job.title}: it needs you` : job.title, job.share?.toFixed(2)]),
(running) => put(document.getElementById("work"), running.map(([kind, title, value]) =>
  h("a", { href: `#/${JOB_PAGES[kind]}` }, title, h("progress", { value, "aria-hidden": "true" })))));
watch(({ gone, problem }) => (gone ? GONE : problem), (text) => (text ? notify(text, true) : put(document.getElementById("notices"))));
watch(({ system }) => system, (system) => {
  units.value = system ?? "";
  if (followsUnits) show(true);
});

units.addEventListener("change", () => post("units", { system: units.value || null }).catch((error) => {
  units.value = status.system ?? "";
  complain(error);
}));
document.getElementById("skip").addEventListener("click", () => main.focus());
// A file dropped on a page that takes none must not replace the app.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
addEventListener("hashchange", () => show());
show();
