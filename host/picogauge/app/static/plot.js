// What the drawings share: a size that follows the page, scales, axes and colours.
import { h, put, svg } from "./dom.js";

const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

/** A drawing in the screen's own pixels. `show(draw)` has `draw(width, height)` make its parts, and again on a resize. */
export function plot(label, heightFor) {
  const element = svg("svg.plot", { role: "img", "aria-label": label });
  let draw = () => null, width = 0;
  const redraw = () => width && put(element, draw(width, heightFor(width)));
  new ResizeObserver(([{ contentRect }]) => {
    if (width === (width = contentRect.width)) return;
    requestAnimationFrame(() => element.setAttribute("height", heightFor(width)));
    redraw();
  }).observe(element);
  return Object.assign(element, { show: (next) => { draw = next; redraw(); return element; } });
}

/** One of the server's figures. On a phone it scrolls sideways, so that its lettering can be read. */
export const widePicture = (src, alt, size = {}) => h("div.scroll", { tabindex: 0 }, h("img.plot.wide", { src, alt, ...size }));

/** The least and the greatest, at least `least` apart. */
export function extent(numbers, least = 1e-9) {
  const known = numbers.filter(Number.isFinite);
  const low = known.reduce((a, b) => Math.min(a, b), known[0] ?? 0), high = known.reduce((a, b) => Math.max(a, b), low);
  const pad = Math.max(0, least - (high - low)) / 2;
  return [low - pad, high + pad];
}

/** From values to pixels. Its `ticks` are round values, about `spacing` pixels apart. `valueAt` goes back, to the figures that a pixel has. */
export function scale([low, high], [start, end], spacing = 70) {
  const rough = ((high - low) * spacing) / Math.max(Math.abs(end - start), spacing), power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * 0.8), first = Math.ceil(low / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(10)));
  const decimals = Math.max(0, 2 - Math.round(Math.log10(power)));
  const valueAt = (pixel) => Number((low + ((pixel - start) / (end - start)) * (high - low)).toFixed(decimals));
  return Object.assign((value) => start + ((value - low) / (high - low)) * (end - start), { ticks, start, end, valueAt });
}

export const text = (x, y, words, anchor = "middle", more = {}) => svg("text", { x, y, "text-anchor": anchor, dy: "0.35em", ...more }, String(words));
export const line = (kind, x1, y1, x2, y2) => svg(`line.${kind}`, { x1, y1, x2, y2 });
export const path = (kind, points) => svg(`polyline.${kind}`, { points: points.join(" ") });

export const bottomAxis = (x, at, label) => [
  x.ticks.map((value) => [line("axis", x(value), at, x(value), at + 4), text(x(value), at + 13, value)]),
  line("axis", x.start, at, x.end, at),
  text((x.start + x.end) / 2, at + 30, label),
];

export const leftAxis = (y, x, label, labelAt = 8) => [
  y.ticks.map((value) => [line("grid", x.start, y(value), x.end, y(value)), text(x.start - 7, y(value), value, "end")]),
  text(0, 0, label, "middle", { transform: `translate(${labelAt} ${(y.start + y.end) / 2}) rotate(-90)` }),
];

export function colour(value, [low, high]) {
  const at = Math.max(0, Math.min(0.999, (value - low) / (high - low))) * (VIRIDIS.length - 1), i = Math.floor(at);
  return `rgb(${VIRIDIS[i].map((part, k) => Math.round(part + (VIRIDIS[i + 1][k] - part) * (at - i)))})`;
}

export function colourKey(range, left, top, bottom, label) {
  const y = scale(range, [bottom, top], 45), step = (range[1] - range[0]) / 32;
  return [
    Array.from({ length: 32 }, (_, i) => svg("rect", {
      x: left, width: 10, y: y(range[0] + (i + 1) * step), height: (bottom - top) / 32 + 0.6, fill: colour(range[0] + (i + 0.5) * step, range),
    })),
    y.ticks.map((value) => text(left + 14, y(value), value, "start")),
    text(0, 0, label, "middle", { transform: `translate(${left + 58} ${(top + bottom) / 2}) rotate(-90)` }),
  ];
}
