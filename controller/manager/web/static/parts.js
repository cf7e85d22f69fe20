// Pieces that several views are made of.

import { button, h, keyedList, setMessage, setText } from "./dom.js";

export function setState(element, [tone, text]) {
  element.dataset.tone = tone;
  setText(element, text);
}

/** `items.show(list)` shows the first few, with a button for more, so that a large rig stays quick. */
export function pagedList(className, pageSize, keyOf, create) {
  const list = h("ul", { class: className });
  const showRows = keyedList(list, keyOf, create);
  let shown = pageSize;
  let all = [];
  const more = button("", () => {
    shown += Math.max(pageSize, 24);
    show(all);
  }, { hidden: true });
  function show(items) {
    all = items;
    showRows(items.slice(0, shown));
    more.hidden = items.length <= shown;
    setText(more, `Show more (${Math.max(0, items.length - shown)} left)`);
  }
  return { elements: [list, more], show };
}

/** A search box that appears once there is more than a screenful to search. */
export function finder(label, onchange) {
  const element = h("input", { type: "search", placeholder: label, "aria-label": label, oninput: onchange });
  return {
    element,
    filter(items, textOf) {
      const words = element.value.toLowerCase().split(/\s+/).filter(Boolean);
      element.hidden = items.length <= 12 && !words.length && document.activeElement !== element;
      return items.filter((item) => words.every((word) => textOf(item).toLowerCase().includes(word)));
    },
  };
}

/** A list row: a name, its state as `[tone, text]`, and a line of detail. */
export function statusRow(describe) {
  const name = h("h3");
  const badge = h("span", { class: "state" });
  const detail = h("small");
  return {
    element: h("li", {}, name, badge, detail),
    update(item) {
      const words = describe(item);
      setText(name, words.name);
      setState(badge, words.state);
      setMessage(detail, words.detail.filter(Boolean).join(" · "));
    },
  };
}

/** Up and down, for the item at `index` of a list. */
export const orderButtons = (what, index, total, move) => [
  button("↑", () => move(index, index - 1), { "aria-label": `Move ${what} up`, disabled: index === 0 }),
  button("↓", () => move(index, index + 1), { "aria-label": `Move ${what} down`, disabled: index === total - 1 }),
];

/** An edit changes the generation, and so has the picture fetched again. */
export const showPicture = (name, generation) =>
  h("img", { src: `/api/v1/shows/${encodeURIComponent(name)}/picture?generation=${generation}`, alt: "", loading: "lazy" });
