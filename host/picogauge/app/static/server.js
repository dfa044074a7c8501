// Talking to the server. Every address is relative to the page's, and so carries the start-up token.

export const GONE = "picogauge is no longer running at this address. Start it again, and use the page that it opens.";
export const address = (path, query = {}) => `api/${path}?${new URLSearchParams(query)}`;

/** Why a request failed. picogauge's own words are in `error`. The framework beneath it gives `detail`, or no JSON at all. */
async function refusal(response) {
  const { error, detail } = (await response.json().catch(() => null)) ?? {};
  if (error) return error;
  const why = Array.isArray(detail) ? detail.map(({ loc, msg }) => `${loc.at(-1)}: ${msg}`).join("; ") : detail || response.statusText;
  return `The request was refused (${[response.status, why].filter(Boolean).join(", ")}). Reload the page, and try again.`;
}

async function call(method, path, query, body, signal) {
  const raw = body instanceof Blob;
  const headers = { "content-type": raw ? "application/octet-stream" : "application/json" };
  let response;
  try {
    response = await fetch(address(path, query), { method, headers, signal, body: raw ? body : JSON.stringify(body) });
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error(raw ? `${body.name}: the file could not be sent` : GONE);
  }
  if (response.status === 403) throw new Error(GONE);
  if (!response.ok) throw new Error(await refusal(response));
  if (!response.headers.has("content-disposition")) return response.json();
  const fileName = decodeURIComponent(response.headers.get("content-disposition").split("''")[1] ?? "");
  return Object.assign(await response.blob(), { fileName, warnings: JSON.parse(response.headers.get("picogauge-warnings") ?? "[]") });
}

export const get = (path, query, signal) => call("GET", path, query, undefined, signal);
export const post = (path, body = {}, query = {}) => call("POST", path, query, body);
export const remove = (path, query) => call("DELETE", path, query);
export const upload = (shelf, name, file) => call("PUT", `files/${shelf}`, { name }, file);

/** Each file is [name, file]. Gives the names that they were kept under. */
export async function uploadBatch(shelf, files) {
  if (files.length === 1) return [(await upload(shelf, ...files[0])).name];
  const sizes = JSON.stringify(files.map(([name, { size }]) => [name, size]));
  return (await call("PUT", `files/${shelf}/batch`, {}, new File([sizes, "\n", ...files.map(([, file]) => file)], files[0][0]))).names;
}

export function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Save a file under the name that the server gives it. */
export const download = (path, query) => get(path, query).then((blob) => save(blob, blob.fileName));

/** Hear a feed until the signal aborts. A socket that drops is opened again. */
export function listen(path, hear, signal, dropped = () => {}) {
  if (signal?.aborted) return;
  const socket = new WebSocket(new URL(`api/${path}`, location.href).href.replace("http", "ws"));
  signal?.addEventListener("abort", () => socket.close());
  socket.onmessage = (event) => hear(JSON.parse(event.data));
  socket.onclose = () => {
    if (signal?.aborted) return;
    dropped();
    setTimeout(() => listen(path, hear, signal, dropped), 2000);
  };
}

// The server's status: its instrument, its jobs and the user's choice of units.
export const status = { instrument: null, problem: "", jobs: {}, folder: "", system: null, gone: false };
const changes = new EventTarget();
export const firstStatus = new Promise((resolve) => changes.addEventListener("change", resolve));

function change(news) {
  Object.assign(status, news);
  changes.dispatchEvent(new Event("change"));
}
listen("status", (news) => change({ ...news, gone: false }), null, () => change({ gone: true, instrument: null, jobs: {} }));

/** Call `show` with what `pick` takes from the status: now, and whenever that changes. */
export function watch(pick, show, signal) {
  let shown;
  const look = () => {
    const text = JSON.stringify(pick(status) ?? null);
    if (text !== shown) show(JSON.parse((shown = text)));
  };
  changes.addEventListener("change", look, { signal });
  look();
}
