// The venue file, in forms or as text.

import { repeat, request, tryToGet } from "./api.js";
import { confirmed } from "./dialog.js";
import { button, card, h, setText } from "./dom.js";
import { hasPassword, logIn, loginLapsed, may, whyNot } from "./session.js";
import { state, watch } from "./state.js";
import { tables } from "./tables.js";
import { textEditor } from "./text-editor.js";
import { change, faultNotices, notice, noticeList, refusalNotices } from "./venue.js";

const LOOK_FOR_BOARDS_MS = 3000;

export function setupView() {
  const [forms, text] = [tables(), textEditor()];
  const [outcome, unreadable] = [noticeList(), noticeList()];
  let file;
  let reads = 0;

  const modes = [["Forms", forms], ["Text", text]].map(([label, part]) => ({ part, tab: button(label, () => choose(part)) }));
  function choose(chosen) {
    for (const { part, tab } of modes) {
      part.element.hidden = part !== chosen;
      tab.ariaPressed = part === chosen;
    }
  }
  choose(forms);

  const asking = (question, consequence, verb, send) => async () => {
    if (!(await confirmed(question, consequence, verb))) return;
    await send().catch((refusal) => {
      outcome.replaceChildren(...refusalNotices(refusal));
      read();
    });
  };
  const revert = button("Revert", asking("Go back to the previous version?", "It is applied at once. Reverting again undoes this.", "Revert",
    () => change("Went back to the previous version.", "POST", "/revert", undefined, file.etag)), { class: "last", disabled: true });
  const reload = button("Reload", asking("Apply the file as it is on disk?", "Use this after editing it elsewhere. A faulty file changes nothing.", "Reload",
    () => change("Reloaded from disk.", "POST", "/reload")));

  const bar = h("div", { class: "row" }, h("div", { class: "switch", role: "group", "aria-label": "Edit as" }, modes.map(({ tab }) => tab)), revert, reload);
  const editor = h("div", { class: "stack" }, bar, outcome, unreadable, forms.element, text.element);
  const reason = h("p");
  const unlock = button("Log in as admin", () => logIn("admin"), { class: "primary" });
  const locked = card("Setup is locked", reason, h("div", {}, unlock));
  const element = h("div", {}, locked, editor);

  async function read() {
    if (element.hidden) return;
    locked.hidden = may("admin");
    editor.hidden = !may("admin");
    unlock.hidden = !hasPassword("admin");
    setText(reason, whyNot("admin"));
    if (editor.hidden) return;
    const mine = ++reads;
    try {
      const fresh = await request("GET", "/venue");
      if (mine !== reads) return;
      text.show((file = fresh));
      revert.disabled = !file.has_previous;
      // A file with faults may have no forms, and must still be open to mending as text.
      const described = await request("GET", "/venue/forms");
      if (mine !== reads) return;
      forms.show(described);
      unreadable.replaceChildren();
    } catch (refusal) {
      if (mine !== reads || (await loginLapsed(refusal))) return;
      forms.show(null);
      unreadable.replaceChildren(...refusalNotices(refusal));
    }
  }

  async function lookForBoards() {
    const found = may("admin") && (await tryToGet("/adoptable"));
    if (found) forms.showOffers(found.boards);
  }

  watch(["layout", "session", "saved"], read);
  watch(["saved"], () => {
    const { notes, warnings } = state.saved;
    outcome.replaceChildren(...notes.map((note) => notice("note", note)), ...faultNotices(warnings, "warn"));
    lookForBoards();
  });

  return {
    id: "setup",
    title: "Setup",
    outline: "M4 7h9m4 0h3M4 17h3m4 0h9M13 7a2 2 0 1 0 4 0 2 2 0 1 0-4 0M7 17a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
    element,
    enter() {
      read();
      return repeat(lookForBoards, LOOK_FOR_BOARDS_MS);
    },
  };
}
