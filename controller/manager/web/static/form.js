// The dialog for one table of the venue file: applying, removing, and pointing at a faulty field.

import { CHANGED_ELSEWHERE, tryToGet } from "./api.js";
import { cancelButton, confirmed, openDialog } from "./dialog.js";
import { button, h, withCode } from "./dom.js";
import { change, notice, noticeList } from "./venue.js";
import { capital, sentence } from "./words.js";

const MOST_SHOWN = 20;
const SINGLE = ["site"];
const NOUNS = { schedule: "window" };

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** Marks the element that edits a key, so that a fault can name it by its label. */
export function keyed(key, element) {
  element.dataset.key = key;
  return element;
}

/**
 * Edits the table at `index`, or without one adds a table. `read()` gives every key of the form,
 * with null for one that is to be left out. Only those that have changed are sent, so the file
 * keeps its own spelling of the others. Returns the dialog.
 */
export function openForm(forms, kind, { index, values }, { title, content, read, size }) {
  const [noun, single] = [NOUNS[kind] ?? kind, SINGLE.includes(kind)];
  const isNew = index === undefined;
  const name = values.name ?? index + 1;
  const first = read();
  const faults = noticeList();
  let { etag } = forms;

  async function send(done, method, body) {
    try {
      await change(done, method, isNew || single ? `/${kind}` : `/${kind}/${index}`, body, etag);
      dialog.close();
    } catch (refusal) {
      for (const marked of dialog.querySelectorAll(".faulty")) marked.classList.remove("faulty");
      const listed = refusal.faults?.slice(0, MOST_SHOWN).map(faultNotice) ?? [];
      if (!listed.length) listed.push(refusal.status === CHANGED_ELSEWHERE ? await catchUp() : notice("bad", refusal.message));
      faults.replaceChildren(...listed);
      faults.scrollIntoView({ block: "center" });
    }
  }

  function faultNotice(fault) {
    const [faultyKind, ...rest] = fault.keys;
    const own = faultyKind === kind && (single || rest.shift() === (index ?? forms.tables[kind].length));
    const fields = own ? [...dialog.querySelectorAll("[data-key]")] : [];
    const field = fields.findLast(({ dataset }) => `${rest.join(".")}.`.startsWith(`${dataset.key}.`));
    field?.classList.add("faulty");
    field?.closest("details")?.setAttribute("open", "");
    const labels = Object.fromEntries(fields.map((each) => [each.dataset.key.split(".").at(-1), labelOf(each)]));
    const words = (text) => plain(text).replace(/\b[a-z]+(_[a-z]+)+\b/g, (key) => (labels[key] ? `“${labels[key]}”` : key));
    const problem = field ? fault.problem.replace(new RegExp(`^${rest.at(-1)} (?=cannot|is) ?`), "it ") : fault.problem;
    const where = field ? [fault.subject.match(/entry \d+$/)?.[0], labelOf(field)].filter(Boolean).join(", ") : (!own || rest.length > 1) && fault.subject;
    return notice("bad", sentence([where, words(problem)].filter(Boolean).join(": ")), h("p", {}, withCode(sentence(words(fault.remedy)))));
  }

  /** Only changed keys are sent, so they can go on top of the other change once the user knows. */
  async function catchUp() {
    const fresh = await tryToGet("/venue/forms");
    const table = fresh?.tables[kind].find((other) => ("name" in values ? other.values.name === values.name : same(other.values, values)));
    let remedy = `Cancel, and open the ${noun} again.`;
    if (fresh && (isNew || single || table)) {
      [forms, etag, index] = [fresh, fresh.etag, isNew ? undefined : table?.index];
      remedy = "Try again to make your change on top of theirs.";
    }
    return notice("warn", "Someone else has changed the venue file. Nothing was saved.", h("p", {}, remedy));
  }

  function apply() {
    const wanted = Object.entries(read()).filter(([key, value]) => (isNew ? value !== null : !same(value, first[key])));
    if (!wanted.length) return dialog.close();
    return send("Applied and saved.", isNew && !single ? "POST" : "PATCH", { values: Object.fromEntries(wanted) });
  }

  async function remove() {
    const sure = await confirmed(`Remove ${noun} ${name}?`, "It stops at once. Revert, under Setup, brings it back.", "Remove");
    if (sure) await send("Removed.", "DELETE");
  }

  const dialog = openDialog(title ?? (isNew ? `New ${noun}` : `${capital(noun)} ${name}`), [
    ...content,
    faults,
    h("div", { class: "row actions" },
      h("button", { class: "primary" }, "Apply"),
      cancelButton(),
      !isNew && !single && button("Remove", remove, { class: "danger last" })),
  ], apply, size);
  return dialog;
}

const labelOf = (field) => field.querySelector("label, legend").textContent;

/** Without what only makes sense beside the file's text. */
export const plain = (text) =>
  text.replace(/ \(line \d+\)|,? in quotes/g, "").replace(/\[\[?(\w+)\]\]?/g, (whole, kind) => ({ site: "the site" })[kind] ?? (whole[1] === "[" ? kind : whole));
