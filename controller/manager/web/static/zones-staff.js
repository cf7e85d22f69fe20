// Letting staff in: the two passwords, the page on the network, and the way to the staff page.

import { tryToGet } from "./api.js";
import { cancelButton, confirmed, openDialog } from "./dialog.js";
import { button, card, field, h, setText } from "./dom.js";
import { setState } from "./parts.js";
import { actAs, requestAs } from "./session.js";
import { staffLink } from "./staff-link.js";
import { set, state } from "./state.js";
import { toast } from "./toast.js";
import { change } from "./venue.js";

const SHORTEST = 8;
const ROLES = {
  admin: ["Admin password", "For changing the venue. Once it is set, this computer needs it too."],
  operator: ["Staff password", "The operator's: for choosing shows and levels. A new one logs out every phone."],
};
const complain = ({ message }) => toast(message, "bad");

export function staffPart() {
  const link = staffLink();
  const passwords = Object.entries(ROLES).map(([role, words]) => ({ role, ...step(...words, () => actAs("admin", () => askPassword(role)).catch(complain)) }));
  const network = step("Network", "Anyone on the venue's network can then watch. Changes need a password.", () => toggle().catch(complain));
  let listen;

  async function toggle() {
    const closing = listen.on_network;
    if (closing && !(await confirmed("Close the page to phones?", "It can then be opened only on the controller itself.", "Close"))) return;
    const { etag } = await requestAs("admin", "GET", "/venue");
    const values = { listen: `${closing ? "127.0.0.1" : "0.0.0.0"}:${listen.port}` };
    await change("Applied and saved.", "PATCH", "/http", { values }, etag);
  }

  async function refresh() {
    const has = (role) => state.session.passwords.includes(role);
    for (const { role, show, action } of passwords) {
      show(has(role), has(role) ? "Set" : "Not set", has(role) ? "Change" : "Set");
      action.ariaLabel = `${action.textContent} the ${ROLES[role][0].toLowerCase()}`;
      action.disabled = role !== "admin" && !has("admin");
    }
    link.refresh();
    listen = (await tryToGet("/staff-links"))?.listen ?? listen;
    if (listen) network.show(listen.on_network, listen.on_network ? "Open to phones" : "This computer only", listen.on_network ? "Close" : "Open");
  }

  const steps = h("ul", { class: "list" }, [...passwords, network].map(({ element }) => element));
  return { element: h("div", { class: "columns" }, card("Access", steps), link.element), enter: () => void refresh(), refresh };
}

function step(title, about, onclick) {
  const [badge, action] = [h("span", { class: "state" }), button("", onclick, { hidden: true })];
  return {
    action,
    element: h("li", {}, h("div", {}, h("div", { class: "row" }, h("h3", {}, title), badge), h("small", {}, about)), action),
    show(done, standing, verb) {
      setState(badge, [done ? "good" : "idle", standing]);
      setText(action, verb);
      action.hidden = false;
    },
  };
}

function askPassword(role) {
  const [password, again] = [0, 1].map(() => h("input", { type: "password", autocomplete: "new-password", required: true, minlength: SHORTEST }));
  const problem = h("p", { class: "problem", role: "alert" });
  async function submit() {
    if (password.value !== again.value) return setText(problem, "The two differ. Type them again.");
    try {
      set({ session: await requestAs("admin", "PUT", `/passwords/${role}`, { password: password.value }) });
      dialog.close();
      toast("The password is set.");
    } catch ({ message }) {
      setText(problem, message);
    }
  }
  const dialog = openDialog(ROLES[role][0], [
    field("New password", password, `At least ${SHORTEST} characters.`),
    field("Once more", again),
    problem,
    h("div", { class: "row" }, h("button", { class: "primary" }, "Set"), cancelButton()),
  ], submit, "narrow");
}
