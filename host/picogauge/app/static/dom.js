// Making elements. A string only ever becomes a text node, so a file's name or contents cannot become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return put(element, children);
}

/** Replace an element's children. Lists are flattened, null, false and "" are left out, and a bare fraction is rounded. */
export function put(element, ...children) {
  const kept = children.flat(Infinity).filter((child) => child || child === 0);
  element.replaceChildren(...kept.map((child) => (isFraction(child) ? rough(child) : child)));
  return element;
}

/** h("p.quiet", {title}, "text") is a paragraph of that class. */
export function h(kind, attributes = {}, ...children) {
  const [tag, ...classes] = kind.split(".");
  return fill(document.createElement(tag), { class: classes.filter(Boolean).join(" ") || null, ...attributes }, children);
}

export function svg(kind, attributes = {}, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(element, { class: classes.join(" "), ...attributes }, children);
}

export const fixed = (value, decimals) => (value == null ? "–" : value.toFixed(decimals).replace(/^-(?=[0.]*$)/, ""));
export const signed = (value, decimals) => fixed(value, decimals).replace("-", "−");
/** A number of any size, without the noise in its last figures. A Pico's floats hold seven. */
export const rough = (value, figures = 7) => String(Number(value.toPrecision(figures)));
const isFraction = (value) => Number.isFinite(value) && !Number.isInteger(value);
export const when = (time) => time.slice(0, 16).replace("T", " ");
export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
/** The library's messages start in lower case, as a terminal has them. One that starts with a file's name stays so. */
export const sentence = (text) => text.replace(/^[a-z](?=[a-z]*[ ,;])/, (first) => first.toUpperCase());

export const row = (...children) => h("div.row", {}, children);
export const quiet = (...children) => h("p.quiet", {}, children);
export const badge = (text, tone = "") => h(`span.badge.${tone}`, {}, text);
export const note = (text, tone = "") => h(`p.note.${tone}`, { role: tone === "bad" && "alert" }, sentence(text));
export const notes = (texts, tone) => h("ul.notes", {}, texts.map((text) => h(`li.note.${tone}`, {}, sentence(text))));
export const card = (title, ...children) => h("section.card.stack", {}, title && h("h2", {}, title), children);
export const facts = (pairs) => h("dl.facts", {}, pairs.map(([name, value]) => [h("dt", {}, name), h(value.length > 22 ? "dd.long" : "dd", {}, value)]));
/** As `facts`, for values that are phrases. */
export const phrases = (pairs) => h("dl.phrases", {}, pairs.map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));

export function heading(title, about, ...actions) {
  document.title = `${title} · picogauge`;
  return h("div.heading", {}, h("div", {}, h("h1", {}, title), about && quiet(about)), row(actions));
}

export const folded = (label, ...children) => h("details", {}, h("summary", {}, label), children);

/** Mark a table whose columns do not fit its frame. On a phone, its rows then wrap, with each cell under its own heading. */
function watchFit(frame) {
  let width;
  new ResizeObserver(([{ contentRect }]) => {
    if (width === contentRect.width) return;
    width = contentRect.width;
    requestAnimationFrame(() => {
      frame.classList.remove("crowded");
      frame.classList.toggle("crowded", frame.scrollWidth > frame.clientWidth);
    });
  }).observe(frame);
  return frame;
}

/** A heading that starts with # is of a column that is set to the right. */
export function table(headings, rows) {
  const kind = (i) => (headings[i].startsWith("#") ? ".number" : "");
  const labels = headings.map((text) => text.replace("#", ""));
  const head = labels.map((text, i) => h(`th${kind(i)}`, { scope: "col" }, text));
  const body = rows.map((cells) => h("tr", {}, cells.map((cell, i) => h(`td${kind(i)}`, { "data-label": labels[i] }, cell))));
  return watchFit(h("div.scroll", {}, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body))));
}

export const field = (label, control, hint) => h("label.field", {}, h("span", {}, label), control, hint && h("small", {}, hint));
export const input = (name, value, more = {}) => h("input", { name, autocomplete: "off", ...more, value }); // a range rounds its value to its step
export const tick = (label, more) => h("label.tick", {}, h("input", { type: "checkbox", ...more }), h("span", {}, label));

/** Why a number's text will not do, or "". */
function fault(text, value, { min = -Infinity, max = Infinity, step }) {
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text)) return "That comma may mark decimals or thousands. Use a point, or leave it out.";
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text) || !Number.isFinite(value)) return "Give one number, such as 1.65 or 1,65.";
  if (value < min) return `Give at least ${min}.`;
  if (value > max) return `Give at most ${max}.`;
  return step === 1 && !Number.isInteger(value) ? "Give a whole number." : "";
}

/** A field for a number, with a decimal point or comma. The browser's own drops a comma unsaid, and makes 165 of 1,65.
 * A long fraction is shown rounded, and is read back whole while its text is left alone. */
export function number(name, value, { min, max, step, ...more } = {}) {
  const shown = isFraction(value) ? rough(value) : value;
  const made = input(name, shown, { "data-number": true, inputmode: min >= 0 && "decimal", ...more });
  const text = () => made.value.trim();
  const typed = () => (text() ? Number(text().replace(",", ".")) : NaN);
  Object.defineProperty(made, "valueAsNumber", { get: () => (isFraction(value) && text() === shown ? value : typed()) });
  made.addEventListener("input", () => made.setCustomValidity(made.value ? fault(text(), made.valueAsNumber, { min, max, step }) : ""));
  return made;
}

/** Each option is a value, or [value, label]. */
export function select(name, options, chosen, more = {}) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return h("select", { name, ...more }, pairs.map(([value, label]) => h("option", { value, selected: value === chosen }, label)));
}

/** A form's named controls. What is left empty is null. */
export function values(form) {
  const read = (control) => {
    if (control.type === "checkbox") return control.checked;
    if (control.value === "") return null;
    return control.type === "range" || "number" in control.dataset ? control.valueAsNumber : control.value;
  };
  return Object.fromEntries([...form.elements].filter(({ name }) => name).map((control) => [control.name, read(control)]));
}
