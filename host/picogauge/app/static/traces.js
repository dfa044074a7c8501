// A window of a recording, drawn as a trace of each quantity. Dragging across it chooses a narrower one.
import { svg } from "./dom.js";
import { bottomAxis, extent, leftAxis, line, plot, scale } from "./plot.js";

// Column, label, and the least span of its axis.
const TRACES = [["speed_m_s", "speed, m/s", 0.02], ["pitch_deg", "pitch, °", 0.05], ["yaw_deg", "yaw, °", 0.05]];
const LEFT = 62, RIGHT = 20, FOOT = 60, LEAST_DRAG = 6;
const KEYS = { "+": "in", "=": "in", "-": "out", ArrowLeft: "earlier", ArrowRight: "later" };

/** Each column is a stroke from its least to its greatest. The line breaks at lost rows, and where there is no number. */
function trace({ time_s, low, high, after_gap }, key, x, y) {
  const steps = time_s.map((time, i) => {
    if (low[key][i] === null) return "";
    const joined = low[key][i - 1] != null && !after_gap[i];
    return `${joined ? "L" : "M"}${x(time).toFixed(1)} ${y(low[key][i]).toFixed(1)}V${y(high[key][i]).toFixed(1)}`;
  });
  return svg("path.trace.fine", { d: steps.join("") });
}

/** `go` is given the `from_s` and `to_s` that were dragged over, or the `move` of a key. Home gives it nothing. */
export function traces(go) {
  const drawing = plot("Speed, pitch and yaw against time", (width) => (width < 500 ? 380 : 460));
  const band = svg("rect.chosen", { y: 0, width: 0 });
  let x, pressedAt = null;
  const place = ({ clientX }) => Math.max(x.start, Math.min(x.end, clientX - drawing.getBoundingClientRect().left));
  const dragged = (event) => [pressedAt, place(event)].sort((a, b) => a - b);
  const letGo = () => {
    pressedAt = null;
    band.setAttribute("width", 0);
  };
  drawing.classList.add("zoomable");
  drawing.tabIndex = 0;
  drawing.onpointerdown = (event) => {
    if (event.button || !x) return;
    pressedAt = place(event);
    drawing.setPointerCapture(event.pointerId);
  };
  drawing.onpointermove = (event) => {
    if (pressedAt === null) return;
    const [left, right] = dragged(event);
    band.setAttribute("x", left);
    band.setAttribute("width", right - left);
  };
  drawing.onpointerup = (event) => {
    if (pressedAt === null) return;
    const [left, right] = dragged(event);
    letGo();
    if (right - left >= LEAST_DRAG) go({ from_s: x.valueAt(left), to_s: x.valueAt(right) });
  };
  drawing.onpointercancel = letGo;
  drawing.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in KEYS || event.key === "Home")) return;
    event.preventDefault();
    go(event.key === "Home" ? {} : { move: KEYS[event.key] });
  };

  drawing.showWindow = ({ window, thinned }) => drawing.show((width, height) => {
    const shown = TRACES.filter(([key]) => key in thinned.low), floor = height - FOOT, each = floor / shown.length;
    const marks = (kind, top) => thinned.time_s.map((time, i) => thinned[kind][i] && line(kind, x(time), top, x(time), top + 7));
    x = scale([window.from_s, window.to_s], [LEFT, width - RIGHT], 90);
    band.setAttribute("height", floor);
    return [
      shown.map(([key, label, leastSpan], i) => {
        const y = scale(extent([...thinned.low[key], ...thinned.high[key]], leastSpan), [(i + 1) * each - 12, i * each + 12], 22);
        return [leftAxis(y, x, label), trace(thinned, key, x, y)];
      }),
      marks("flagged", floor), marks("lost", floor + 9), bottomAxis(x, floor + 18, "time, s"), band,
    ];
  });
  return drawing;
}
