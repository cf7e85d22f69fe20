// The venue file as text. A draft is never replaced unless the user asks for that.

import { CHANGED_ELSEWHERE } from "./api.js";
import { confirmed } from "./dialog.js";
import { button, card, field, h, setText } from "./dom.js";
import { requestAs } from "./session.js";
import { state } from "./state.js";
import { change, faultNotices, notice, noticeList, refusalNotices } from "./venue.js";

const asTyped = (text) => text.replace(/\r\n?/g, "\n");

export function textEditor() {
  let base; // the File that the draft started from
  const gutter = h("pre", { "aria-hidden": "true" });
  const area = h("textarea", {
    "aria-label": "Text of the venue file", wrap: "off", spellcheck: "false", autocapitalize: "off", autocorrect: "off",
    oninput: edited,
    onscroll: () => (gutter.scrollTop = area.scrollTop),
  });
  const unsaved = h("span", { class: "state", "data-tone": "warn" });
  const results = noticeList();
  const setAside = h("textarea", { readonly: true, wrap: "off", rows: 10 });
  const setAsideField = field("Your draft, to copy from", setAside);
  setAsideField.hidden = true;

  const isDraft = () => base !== undefined && area.value !== asTyped(base.text);
  // A textarea forgets Windows line endings.
  const text = () => (base.text.includes("\r\n") ? area.value.replaceAll("\n", "\r\n") : area.value);

  function edited() {
    setText(gutter, area.value.split("\n").map((_, at) => at + 1).join("\n"));
    setText(unsaved, isDraft() ? "Not applied" : "");
  }

  function load(file) {
    base = file;
    if (isDraft()) area.value = file.text;
    edited();
  }

  function goTo(line) {
    const lines = area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    area.scrollTop = (line - 4) * parseFloat(getComputedStyle(area).lineHeight);
  }

  /** Makes a button's action from one that gives notices. */
  const reporting = (action) => async () => {
    const notices = await action().catch((refusal) =>
      refusal.status === CHANGED_ELSEWHERE ? [conflict()] : refusalNotices(refusal, goTo));
    results.replaceChildren(...notices);
    results.firstChild?.scrollIntoView({ block: "nearest" });
  };

  const check = reporting(async () => {
    const { valid, faults, warnings } = await requestAs("admin", "POST", "/venue/validate", { text: text() });
    const verdict = valid ? [notice("good", "No faults. It can be applied.")] : faultNotices(faults, "bad", goTo);
    return [...verdict, ...faultNotices(warnings, "warn", goTo)];
  });

  const apply = reporting(async () => {
    const sent = area.value;
    await change("Applied and saved.", "PUT", "", { text: text() }, base.etag);
    base = state.saved;
    if (area.value === sent) load(base);
    setAsideField.hidden = true;
    return [];
  });

  const discard = reporting(async () => {
    if (isDraft() && !(await confirmed("Discard your draft?", "The text goes back to the saved file.", "Discard"))) return [...results.children];
    load(await requestAs("admin", "GET", "/venue"));
    return [];
  });

  const takeTheirs = reporting(async () => {
    const theirs = await requestAs("admin", "GET", "/venue");
    setAside.value = area.value;
    setAsideField.hidden = false;
    load(theirs);
    area.focus();
    return [];
  });

  const conflict = () =>
    notice("warn", "Someone else has changed the venue file. Nothing was saved.",
      h("p", {}, "Load their version and make your change again. Your draft stays below it."),
      button("Load their version", takeTheirs));

  addEventListener("beforeunload", (event) => isDraft() && event.preventDefault());

  const actions = h("div", { class: "row" },
    button("Apply", apply, { class: "primary" }), button("Check", check), button("Discard", discard), unsaved);
  return {
    element: card("Venue file", h("div", { class: "editor" }, gutter, area), actions, results, setAsideField),
    show: (file) => isDraft() || load(file),
  };
}
