// The inputs that forms are made of. Each is `{element, read}`; `read` gives a key's value, or null.

import { field, h, newId, setText } from "./dom.js";
import { keyed } from "./form.js";

export const readAll = (inputs) => Object.fromEntries(Object.entries(inputs).map(([key, { read }]) => [key, read()]));

export function group(key, legend, ...children) {
  return keyed(key, h("fieldset", {}, h("legend", {}, legend), ...children));
}

export function textInput(key, label, value, hint, attributes = {}) {
  const control = h("input", { required: true, value, autocomplete: "off", autocapitalize: "off", ...attributes });
  return { control, element: keyed(key, field(label, control, hint)), read: () => control.value.trim() || null };
}

/** Text that is no number is sent as it is, for the controller to word the fault. */
export function numberInput(key, label, value, hint, attributes = {}) {
  const input = textInput(key, label, value, hint, { required: false, inputmode: "decimal", ...attributes });
  function read() {
    const number = Number(input.read()?.replace(",", ".").replace("−", "-"));
    return Number.isFinite(number) ? number : input.read();
  }
  return { ...input, read };
}

/** `options` are `[value, label]`. */
export function select(options, value, attributes = {}) {
  const control = h("select", attributes, options.map(([each, label]) => h("option", { value: each }, label)));
  if (value != null) control.value = value;
  return control;
}

/** A show that the file names is offered even if it is missing. */
export function showInput(key, shows, value) {
  const known = shows.find(({ name }) => name.toLowerCase() === String(value).toLowerCase());
  const options = shows.map(({ name, kind }) => [name, kind === "look" ? name : `${name} (${kind})`]);
  if (value && !known) options.push([value, `${value} (missing)`]);
  const control = select(options, known?.name ?? value, { required: true });
  const hint = !options.length && "There are no shows yet. Make a look first.";
  return { control, element: keyed(key, field("Show", control, hint || null)), read: () => control.value || null };
}

export function tick(label, checked, note) {
  const control = h("input", { type: "checkbox", checked });
  return { control, element: h("label", { class: "check" }, control, h("span", {}, label, note ? h("small", {}, ` ${note}`) : null)) };
}

/** Reads as null while it is as usual. */
export function flagInput(label, value, usual) {
  const { control, element } = tick(label, value ?? usual);
  return { element, read: () => (control.checked === usual ? null : control.checked) };
}

/** One of a few, side by side. `options` are `[value, label]`. */
export function choiceInput(label, options, value, className = "chips") {
  const name = newId();
  const radios = options.map(([each]) => h("input", { type: "radio", name, checked: each === value }));
  const labels = options.map(([, ...content], at) => h("label", {}, radios[at], ...content.map((part) => (part.nodeType ? part : h("span", {}, part)))));
  return {
    element: h("div", { class: className, role: "radiogroup", "aria-label": label }, labels),
    read: () => options[radios.findIndex(({ checked }) => checked)]?.[0] ?? null,
  };
}

/** The value stays exactly as it was until the slider is moved. With `log`, doubling is one stride, and `bottom` stands for its end. */
export function sliderInput(key, label, value, { min, max, step = 1, usual, say, log, bottom, className }) {
  const [to, from] = log ? [Math.log2, (position) => Number((2 ** position).toPrecision(2))] : [Number, Number];
  let now = value ?? usual;
  const control = h("input", { type: "range", class: className, min: to(min), max: to(max), step });
  const said = h("output");
  const show = () => setText(said, (control.ariaValueText = say(now)));
  control.value = to(Math.max(min, now));
  control.addEventListener("input", () => {
    now = bottom !== undefined && control.value === control.min ? bottom : from(control.value);
    show();
  });
  show();
  const element = keyed(key, field(label, control));
  element.classList.add("slider");
  element.append(said);
  return { element, read: () => (now === usual ? null : now) };
}

/** Calls `update` now, and after each change within `element`. */
export function follow(element, update) {
  element.addEventListener("input", update);
  update();
}
