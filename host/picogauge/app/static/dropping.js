// Taking files from the user: dropped anywhere on the page, or chosen in a dialog.
import { button, complain } from "./actions.js";
import { count, h, notes, put } from "./dom.js";
import { uploadBatch } from "./server.js";

const BATCH_FILES = 50, BATCH_BYTES = 4e6;
const hidden = (name) => /^[.~]|^(Thumbs\.db|desktop\.ini)$/i.test(name);

/** [folders and name, file] of everything in a dropped file or folder. */
async function walk(entry) {
  if (hidden(entry.name)) return [];
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader(), found = [];
  for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
    found.push(...(await Promise.all(batch.map(walk))).flat());
  }
  return found;
}

function batches(files, shelfFor) {
  const made = [];
  for (const [name, file] of files) {
    const shelf = shelfFor(name), last = made.at(-1);
    if (last?.shelf !== shelf || last.members.length === BATCH_FILES || last.bytes + file.size > BATCH_BYTES) made.push({ shelf, members: [], bytes: 0 });
    made.at(-1).members.push([name, file]);
    made.at(-1).bytes += file.size;
  }
  return made;
}

/** `shelfFor` says where a name belongs. `arrived` gets the names that the files were kept under, and a map of each to the
 * folder that it came in, if any. A file in a subfolder has that in its name. */
export function receiver(shelfFor, signal, arrived) {
  const progress = h("div.stack");

  async function send(files) {
    const wanted = files.filter(([path]) => !path.split("/").some(hidden)), total = wanted.length;
    const waiting = batches(wanted.map(([path, file]) => [path.split("/").slice(1).join(" - ") || path, file]), shelfFor);
    const folderOf = new Map(wanted.map(([path, file]) => [file, path.split("/").at(-2)])), folders = new Map();
    const names = [], refused = [], bar = h("progress", { max: total, value: 0, "aria-label": "Copying" });
    const cancel = button("Cancel", () => waiting.splice(0), "small");
    put(progress, h("div.row.ends", {}, `Copying ${count(total, "file")}`, cancel), bar);
    while (waiting.length) {
      const { shelf, members } = waiting.shift();
      try {
        const kept = await uploadBatch(shelf, members);
        names.push(...kept);
        kept.forEach((name, i) => folders.set(name, folderOf.get(members[i][1])));
        bar.value += members.length;
      } catch (error) { // one by one, then, to find the file at fault
        if (members.length > 1) waiting.unshift(...members.map((one) => ({ shelf, members: [one] })));
        else refused.push(error.message);
      }
    }
    if (refused.length > 5) refused.splice(4, Infinity, `and ${refused.length - 4} more files were not copied`);
    put(progress, (refused.length > 0 || !total) && notes(total ? refused : ["there are no files in that"], "bad"));
    if (names.length && !signal.aborted) await arrived(names.sort(), folders);
  }

  const picker = (more) => h("input", { type: "file", multiple: true, hidden: true, ...more, onchange: ({ target }) => {
    send([...target.files].map((file) => [file.webkitRelativePath || file.name, file])).catch(complain);
    target.value = "";
  } });
  const files = picker({}), folder = picker({ webkitdirectory: true });
  const dragging = (on) => () => document.body.classList.toggle("dragging", on);
  addEventListener("dragover", dragging(true), { signal });
  addEventListener("dragleave", dragging(false), { signal });
  addEventListener("drop", ({ dataTransfer }) => {
    dragging(false)();
    const items = [...dataTransfer.items].filter(({ kind }) => kind === "file");
    const found = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()])
      .map(([entry, file]) => (entry ? walk(entry) : [[file.name, file]]));
    if (found.length) Promise.all(found).then((lists) => send(lists.flat())).catch(complain);
  }, { signal });
  const buttons = [files, folder, button("Add files", () => files.click(), "primary"), button("Add a folder", () => folder.click())];
  return { buttons, progress };
}
