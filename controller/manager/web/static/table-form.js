// The form for one board or chain, built from the fields that the controller describes.

import { field, h, withCode } from "./dom.js";
import { keyed, openForm } from "./form.js";
import { capital, sentence } from "./words.js";

const EVERYDAY = ["serial", "device", "pixels", "universe", "channel", "depth", "order", "reverse"];

/** Edits the table at `index`, or without one adds a table that starts from `values`. */
export function openTableForm(forms, kind, table) {
  const inputs = forms.fields[kind].map((spec) => input(spec, table.values[spec.key]));
  const isFirst = ({ spec }) => spec.required || EVERYDAY.includes(spec.key) || spec.key in table.values;
  const grid = (some) => h("div", { class: "form" }, some.map(({ element }) => element));
  openForm(forms, kind, table, {
    content: [grid(inputs.filter(isFirst)), h("details", {}, h("summary", {}, "More settings"), grid(inputs.filter((one) => !isFirst(one))))],
    read: () => Object.fromEntries(inputs.map(({ spec, read }) => [spec.key, read()])),
  });
}

function asText(value) {
  if (Array.isArray(value)) return value.join(", ");
  if (typeof value !== "object" || !value) return String(value ?? "");
  const keys = Object.entries(value).map(([key, each]) => `${key} = ${JSON.stringify(each).replaceAll(",", ", ")}`);
  return `{ ${keys.join(", ")} }`;
}

function input(spec, value) {
  const control = controlFor(spec, value);
  control.value = asText(value);
  return {
    spec,
    element: keyed(spec.key, field(capital(spec.key.replaceAll("_", " ")), control, hint(spec, control))),
    read: () => parsed(spec, control.value.trim()),
  };
}

/** What the key is for, then what it takes, unless its choices say so. */
const hint = ({ meaning, help }, control) =>
  [meaning && h("span", { class: "meaning" }, `${sentence(meaning)} `), !control.options && withCode(sentence(help))].flat();

function controlFor({ type, required, choices, default: usual }, value) {
  if (type === "boolean") choices = [true, false];
  if (!choices) {
    const inputmode = type === "integer" ? "numeric" : null;
    return h("input", { required, inputmode, placeholder: asText(usual), autocapitalize: "off", autocomplete: "off", spellcheck: "false" });
  }
  const label = (text) => (type === "boolean" ? { true: "Yes", false: "No" }[text] : text);
  const unset = required ? "Choose…" : `Default${usual == null ? "" : ` (${label(asText(usual))})`}`;
  // The file may spell a choice in another letter case.
  const texts = new Set([...choices, value].map(asText).filter(Boolean));
  return h("select", { required }, h("option", { value: "" }, unset), [...texts].map((text) => h("option", { value: text }, label(text))));
}

/** Text that is no number is sent as it is, for the controller to word the fault. */
function parsed({ type }, text) {
  if (text === "") return null;
  if (type === "text") return text;
  if (type === "boolean") return text === "true";
  const items = text.split(/[\s,[\]]+/).filter(Boolean).map((item) => (Number.isFinite(Number(item)) ? Number(item) : item));
  return type === "list" || items.length !== 1 ? items : items[0];
}
