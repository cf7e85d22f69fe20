// The venue's looks and playlists, as pictures that open their forms.

import { tryToGet } from "./api.js";
import { button, card, h, keyedList } from "./dom.js";
import { edit } from "./edit.js";
import { showPicture } from "./parts.js";
import { state } from "./state.js";
import { capital } from "./words.js";

const ABOUT = {
  look: "A look is a colour, a white or an effect. Staff, the schedule and playlists choose among them.",
  playlist: "A playlist plays shows one after another.",
};

export function looksPart() {
  const shelves = Object.keys(ABOUT).map(shelf);
  async function refresh() {
    const answer = await tryToGet("/shows");
    if (answer) for (const { show } of shelves) show(answer.shows);
  }
  return { element: h("div", { class: "stack" }, shelves.map(({ element }) => element)), enter: () => void refresh(), refresh };
}

function shelf(kind) {
  const tiles = h("div", { class: "shelf" });
  const show = keyedList(tiles, ({ name }) => `${state.layout.generation} ${name}`, ({ name }) => ({
    element: h("button", { type: "button", class: "tile", "aria-label": `Edit ${kind} ${name}`, onclick: () => edit(kind, name) },
      showPicture(name, state.layout.generation), h("span", {}, name)),
  }));
  return {
    element: card(`${capital(kind)}s`, button(`Add ${kind}`, () => edit(kind), { class: "corner" }), tiles, h("p", { class: "quiet" }, ABOUT[kind])),
    show: (shows) => show(shows.filter((each) => each.kind === kind)),
  };
}
