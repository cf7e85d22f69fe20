// Modal dialogs. The browser keeps the focus inside them and gives it back afterwards.

import { button, h, newId } from "./dom.js";

/** Shows a form. `submit` closes the returned dialog itself, if it succeeds. */
export function openDialog(title, children, submit, size = "") {
  const id = newId();
  let busy = false;
  const onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    await Promise.resolve(submit()).finally(() => (busy = false));
  };
  const form = h("form", { class: "stack", onsubmit }, h("h2", { id }, title), children);
  const dialog = h("dialog", { class: size, "aria-labelledby": id, onclose: () => dialog.remove() }, form);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export const cancelButton = () => button("Cancel", (event) => event.target.closest("dialog").close());

/** Resolves to whether the dialog was closed with "yes". */
export const answerOf = (dialog) =>
  new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes")));

export function confirmed(question, consequence, verb) {
  const buttons = h("div", { class: "row" }, cancelButton(), h("button", { class: "primary" }, verb));
  const dialog = openDialog(question, [h("p", {}, consequence), buttons], () => dialog.close("yes"), "narrow");
  return answerOf(dialog);
}
