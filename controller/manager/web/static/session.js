// Roles, and logging in when a change needs one.

import { Refusal, request, tryToGet } from "./api.js";
import { answerOf, cancelButton, openDialog } from "./dialog.js";
import { button, field, h, setText } from "./dom.js";
import { set, state, watch } from "./state.js";
import { toast } from "./toast.js";
import { capital } from "./words.js";

const NOT_LOGGED_IN = 401;
const NEEDS = {
  operator: "Patterns, master, blackout and shows need the operator or admin password.",
  admin: "The venue file, and uploading or removing shows, need the admin password.",
};

export const may = (role) => [role, "admin"].includes(state.session?.role);

export const hasPassword = (role) => [role, "admin"].some((r) => state.session?.passwords.includes(r));

export const whyNot = (role) =>
  hasPassword(role)
    ? NEEDS[role]
    : "No password is set for this, so it works only on the controller itself. Set one there, under Zones and then Staff.";

export function logIn(role = "operator") {
  const password = h("input", { type: "password", autocomplete: "current-password", required: true });
  const problem = h("p", { class: "problem", role: "alert" });
  const buttons = h("div", { class: "row" }, h("button", { class: "primary" }, "Log in"), cancelButton());
  const submit = async () => {
    try {
      set({ session: await request("POST", "/session", { password: password.value }) });
      if (!may(role)) throw new Refusal(`That is the operator password. ${NEEDS[role]}`);
      dialog.close("yes");
    } catch (refusal) {
      problem.textContent = refusal.message;
      password.select();
    }
  };
  const dialog = openDialog("Log in", [field("Password", password, NEEDS[role]), problem, buttons], submit, "narrow");
  return answerOf(dialog);
}

/** Whether the role has changed behind the page's back. If so, the state now has the new one. */
export async function loginLapsed(refusal) {
  const session = refusal.status === NOT_LOGGED_IN && (await tryToGet("/session"));
  if (!session || session.role === state.session?.role) return false;
  set({ session });
  return true;
}

/** Runs an action that needs a role. It asks for the password first, or again if the login has lapsed. */
export async function actAs(role, action) {
  const send = async () => {
    if (state.session && !may(role) && !(hasPassword(role) && (await logIn(role)))) throw new Refusal(whyNot(role));
    return action();
  };
  try {
    return await send();
  } catch (refusal) {
    if (!(await loginLapsed(refusal))) throw refusal;
    return send();
  }
}

export const requestAs = (role, ...args) => actAs(role, () => request(...args));

/** An operator's request. A refusal is shown, and gives undefined. */
export const operate = (...args) => requestAs("operator", ...args).catch(({ message }) => toast(message, "bad"));

async function logOut() {
  try {
    set({ session: await request("DELETE", "/session") });
  } catch ({ message }) {
    toast(message, "bad");
  }
}

export function accountButton() {
  const element = button("", () => (state.session.logged_in ? logOut() : logIn()), { hidden: true });
  watch(["session"], () => {
    const { logged_in: loggedIn, role, passwords } = state.session;
    element.hidden = !passwords.length;
    setText(element, loggedIn ? "Log out" : "Log in");
    element.title = loggedIn ? `${capital(role)} is logged in` : "";
  });
  return element;
}
