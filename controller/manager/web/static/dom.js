// Building and updating elements. Strings only ever become text nodes, never markup.

/** An element. `on…` keys are listeners; the others are attributes, left out if false or null. */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child !== false && child != null));
  return element;
}

export const button = (text, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, text);

let lastId = 0;

export const newId = () => `id-${++lastId}`;

export function card(title, ...children) {
  const id = newId();
  return h("section", { class: "card", "aria-labelledby": id }, h("h2", { id }, title), ...children);
}

export function field(label, control, hint) {
  control.id = newId();
  const note = hint && h("small", { id: newId() }, hint);
  if (note) control.setAttribute("aria-describedby", note.id);
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control, note);
}

/** Unchanged text is left alone, so that it stays selected and is not read aloud again. */
export function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

/** Children for a message, in which what stands between backticks is code. */
export const withCode = (text) => text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? h("code", {}, part) : part));

/** As `setText`, for a message that may hold code. */
export function setMessage(element, text) {
  const next = h("span", {}, withCode(text));
  if (element.textContent !== next.textContent) element.replaceChildren(...next.childNodes);
}

/**
 * Returns a function that makes `parent` show a list of items. `create(item)` gives
 * `{element, update}` once for each key; elements that stay are not moved, and so keep the focus.
 */
export function keyedList(parent, keyOf, create) {
  let rows = new Map();
  return (items) => {
    const kept = new Map();
    for (const item of items) {
      const key = keyOf(item);
      if (!kept.has(key)) kept.set(key, rows.get(key) ?? create(item));
      kept.get(key).update?.(item);
    }
    for (const [key, row] of rows) if (!kept.has(key)) row.element.remove();
    let next = parent.firstChild;
    for (const { element } of kept.values()) {
      if (element === next) next = next.nextSibling;
      else parent.insertBefore(element, next);
    }
    rows = kept;
  };
}

/** Returns a function that gives a select its `[value, label]` options, and keeps the choice. */
export const optionList = (select) =>
  keyedList(select, ([value]) => value, ([value]) => {
    const element = h("option", { value });
    return { element, update: ([, label]) => setText(element, label) };
  });

/** A line drawing on a 24 by 24 grid. */
export function icon(outline) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", outline);
  return svg;
}
