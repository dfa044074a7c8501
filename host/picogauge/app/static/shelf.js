// A list of the runs that the app has made, and renaming and removing them.
import { button, dialog, notify } from "./actions.js";
import { card, count, field, fixed, h, input, put, quiet, row, table, when } from "./dom.js";
import { address, get, post, remove } from "./server.js";

const size = (bytes) => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${fixed(bytes / 1e6, 1)} MB`);
export const stem = (name) => name.replace(/\.[^.]*$/, "");

/** `renamed` is given the name that the file now has. */
export function askToRename(shelf, name, renamed) {
  const typed = input("new_name", stem(name), { required: true });
  dialog(`Rename ${name}`, field("New name", typed), "Rename", async (wanted) => renamed((await post(`files/${shelf}/rename`, wanted, { name })).name));
  typed.select();
}

export function askToRemove(shelf, names, removed) {
  const what = names.length === 1 ? names[0] : count(names.length, "file"), left = [...names];
  dialog(`Remove ${what}`, quiet("Nothing is deleted. It all moves to the folder “removed”, with any notes, zeros and plans, and you can move it back."), "Remove", async () => {
    for (; left.length; left.shift()) await remove(`files/${shelf}`, { name: left[0] }); // after a refusal, the next try goes on from there
    notify(`Moved ${what} to the folder “removed”.`);
    await removed();
  });
}

/** `pageLabel` is that of the link to a run's report. `pageOf` gives the address of its page in the app, if it has one. */
export function shelfList(shelf, title, pageLabel, pageOf) {
  const place = h("div.stack.runs");
  const unfinished = (name) => name.endsWith(".part");
  const actions = (name) => row(
    unfinished(name) ? button("Recover", () => post("live/recover", { name }).then(place.refresh), "small") : [
      h("a.button.small", { href: address(`maps/${shelf}`, { name }), target: "_blank" }, pageLabel),
      h("a.button.small", { href: address(`files/${shelf}/content`, { name }), download: name }, "Download"),
      button("Rename", () => askToRename(shelf, name, place.refresh), "small", { "aria-label": `Rename ${name}` })],
    button("Remove", () => askToRemove(shelf, [name], place.refresh), "small", { "aria-label": `Remove ${name}` }));
  const named = (name) => (pageOf && !unfinished(name) ? h("a", { href: pageOf(name) }, name) : name);
  place.refresh = async () => {
    const files = (await get(`files/${shelf}`)).filter(({ name }) => !name.endsWith(".json"));
    put(place, files.length > 0 && card(title, table(["Name", "Date", "#Size", "#"],
      files.map(({ name, time, bytes }) => [named(name), h("span.whole", {}, when(time)), size(bytes), actions(name)]))));
  };
  return place;
}
