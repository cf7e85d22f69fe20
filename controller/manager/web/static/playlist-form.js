// The form for a playlist: its entries in order, each with a time and a fade.

import { request } from "./api.js";
import { button, h } from "./dom.js";
import { openForm } from "./form.js";
import { flagInput, group, numberInput, readAll, showInput, textInput } from "./inputs.js";
import { orderButtons } from "./parts.js";
import { preview } from "./preview.js";

const USUAL = { seconds: 60, fade_s: 1 };

export async function openPlaylistForm(forms, table) {
  const { values } = table;
  const shows = (await request("GET", "/shows")).shows.filter(({ name }) => name !== values.name);
  const usual = { seconds: values.seconds ?? USUAL.seconds, fade_s: values.fade_s ?? USUAL.fade_s };
  const inputs = {
    name: textInput("name", "Name", values.name),
    entries: entryList(values.entries ?? shows.slice(0, 2).map(({ name }) => name), shows, usual),
    loop: flagInput("Loop", values.loop, true),
    shuffle: flagInput("Shuffle", values.shuffle, false),
  };
  const read = () => readAll(inputs);
  const picture = preview("playlist", () => ({ ...usual, ...read() }));
  const controls = h("div", { class: "stack" }, inputs.name.element, inputs.entries.element,
    h("div", { class: "row" }, inputs.loop.element, inputs.shuffle.element));
  const content = [h("div", { class: "previewed" }, picture.element, controls)];
  picture.start(openForm(forms, "playlist", table, { content, read, size: "wide" }));
}

function entryList(given, shows, usual) {
  const list = h("ol", { class: "entries" });
  const read = () => rows.map(({ read: one }) => one());
  let rows;

  function draw(entries) {
    rows = entries.map((entry, at) => row(typeof entry === "string" ? { show: entry } : entry, at, entries.length));
    list.replaceChildren(...rows.map(({ element }) => element));
  }

  function move(from, to) {
    const entries = read();
    entries.splice(to, 0, ...entries.splice(from, 1));
    draw(entries);
    rows[to].element.querySelector("button:enabled").focus();
  }

  function row(entry, at, total) {
    const inputs = {
      show: showInput(`entries.${at}.show`, shows, entry.show),
      seconds: numberInput(`entries.${at}.seconds`, "Seconds", entry.seconds, null, { placeholder: usual.seconds }),
      fade_s: numberInput(`entries.${at}.fade_s`, "Fade (s)", entry.fade_s, null, { placeholder: usual.fade_s }),
    };
    const remove = button("✕", () => draw(read().filter((_, other) => other !== at)), { "aria-label": `Remove entry ${at + 1}`, disabled: total < 2 });
    return {
      element: h("li", {}, Object.values(inputs).map(({ element }) => element),
        h("div", { class: "order" }, orderButtons(`entry ${at + 1}`, at, total, move), remove)),
      read() {
        const keys = Object.entries(readAll(inputs)).filter(([, value]) => value !== null);
        return keys.length === 1 && keys[0][0] === "show" ? keys[0][1] : Object.fromEntries(keys);
      },
    };
  }

  draw(given.length ? given : [{}]);
  const add = button("Add entry", () => draw([...read(), { show: shows[rows.length % shows.length]?.name }]));
  const hint = h("small", {}, "An entry's seconds include its fade from the one before.");
  return { element: group("entries", "Entries", list, h("div", { class: "row" }, add, hint)), read };
}
