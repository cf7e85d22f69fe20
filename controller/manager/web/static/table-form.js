// The form for one board or chain, built from the fields that the controller describes.

import { CHANGED_ELSEWHERE, tryToGet } from "./api.js";
import { cancelButton, confirmed, openDialog } from "./dialog.js";
import { button, field, h, withCode } from "./dom.js";
import { change, notice, noticeList, refusalNotices } from "./venue.js";
import { capital, sentence } from "./words.js";

const EVERYDAY = ["serial", "device", "pixels", "universe", "channel", "depth", "order", "reverse"];

/** Edits the table at `index`, or without one adds a table that starts from `values`. */
export function openTableForm(forms, kind, { index, values }) {
  const isNew = index === undefined;
  let { etag } = forms;
  const inputs = forms.fields[kind].map((spec) => input(spec, values[spec.key]));
  const isFirst = ({ spec }) => spec.required || EVERYDAY.includes(spec.key) || spec.key in values;
  const grid = (some) => h("div", { class: "form" }, some.map(({ element }) => element));
  const faults = noticeList();

  async function send(done, method, body) {
    try {
      await change(done, method, isNew ? `/${kind}` : `/${kind}/${index}`, body, etag);
      dialog.close();
    } catch (refusal) {
      faults.replaceChildren(...(refusal.status === CHANGED_ELSEWHERE ? [await catchUp()] : refusalNotices(refusal)));
      faults.scrollIntoView({ block: "center" });
    }
  }

  /** Only changed keys are sent, so they can go on top of the other change once the user knows. */
  async function catchUp() {
    const fresh = await tryToGet("/venue/forms");
    const table = fresh?.tables[kind].find((other) => other.values.name === values.name);
    let remedy = `Cancel, and open the ${kind} again.`;
    if (fresh && (isNew || table)) {
      [etag, index] = [fresh.etag, table?.index];
      remedy = "Try again to make your change on top of theirs.";
    }
    return notice("warn", "Someone else has changed the venue file. Nothing was saved.", h("p", {}, remedy));
  }

  function apply() {
    const wanted = inputs.filter((one) => (isNew ? one.read() !== null : one.changed()));
    if (!wanted.length) return dialog.close();
    const body = { values: Object.fromEntries(wanted.map((one) => [one.spec.key, one.read()])) };
    return send("Applied and saved.", isNew ? "POST" : "PATCH", body);
  }

  async function remove() {
    const sure = await confirmed(`Remove ${kind} ${values.name}?`, "It stops at once. Revert brings it back.", "Remove");
    if (sure) await send("Removed.", "DELETE");
  }

  const dialog = openDialog(isNew ? `New ${kind}` : `${capital(kind)} ${values.name}`, [
    grid(inputs.filter(isFirst)),
    h("details", {}, h("summary", {}, "More settings"), grid(inputs.filter((one) => !isFirst(one)))),
    faults,
    h("div", { class: "row actions" },
      h("button", { class: "primary" }, "Apply"),
      cancelButton(),
      !isNew && button("Remove", remove, { class: "danger last" })),
  ], apply);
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
  const first = control.value;
  return {
    spec,
    element: field(capital(spec.key.replaceAll("_", " ")), control, hint(spec, control)),
    changed: () => control.value !== first,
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
