// The venue as it hangs. Pointing at a chain names it, and a tap goes to its test.

import { tryToGet } from "./api.js";
import { h, setText } from "./dom.js";
import { fromBase64, ledMap } from "./led-map.js";
import { state } from "./state.js";
import { count } from "./words.js";

/** `update(names)` fades the chains that are not in that set; without one, none. */
export function venueMap() {
  const drawing = ledMap("Map of the venue");
  const note = h("small");
  const element = h("div", { class: "venue-map", hidden: true }, drawing.element, note);
  let layout, map, owners, picked, pointed, drawn;

  async function fetchMap() {
    const asked = (layout = state.layout);
    const answer = await tryToGet("/map");
    if (asked !== layout) return;
    if (!answer) return void (layout = null);
    [map, drawn] = [answer, null];
    owners = map.chains.flatMap(({ name, places }) => places.map(() => name));
    element.hidden = !owners.length;
    drawing.place(map.chains.flatMap(({ places }) => places));
    point();
    draw();
  }

  function draw() {
    if (!map || state.preview?.generation !== map.generation || state.preview.map === drawn) return;
    const { bottom, top } = drawing.element.getBoundingClientRect();
    if (bottom > 0 && top < innerHeight) drawing.draw(fromBase64((drawn = state.preview.map)));
  }

  function point(event) {
    pointed = event && owners[drawing.at(event)];
    drawing.element.classList.toggle("pointing", Boolean(pointed));
    setText(note, pointed ?? noteOf(map));
  }

  drawing.element.addEventListener("pointermove", point);
  drawing.element.addEventListener("pointerleave", () => point());
  drawing.element.addEventListener("click", (event) => {
    point(event);
    if (pointed) location.hash = `test/${encodeURIComponent(pointed)}`;
  });

  function update(names) {
    if (layout !== state.layout) fetchMap();
    const key = names && JSON.stringify([...names]);
    if (key !== picked) drawing.pick(names && ((index) => names.has(owners[index])));
    picked = key;
  }

  return { element, update, draw };
}

function noteOf({ chains, unplaced }) {
  if (!unplaced) return "Tap a chain to test it.";
  const which = chains.some(({ placed }) => placed) ? `At the bottom: ${count(unplaced, "chain")} with no place.` : "No chain has a place yet.";
  return `${which} Add places to the venue file to draw the venue as it hangs.`;
}
