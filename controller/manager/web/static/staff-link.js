// The way to the staff page: a link, and a QR code to scan or print.

import { tryToGet } from "./api.js";
import { card, h } from "./dom.js";
import { state } from "./state.js";

/** Returns `{element, refresh}`. */
export function staffLink() {
  const codes = h("div", { class: "stack" });
  async function refresh() {
    const { links } = (await tryToGet("/staff-links")) ?? {};
    if (!links) return;
    const notes = [
      !links.length && "Phones cannot reach this page, because it listens on this computer only.",
      !state.session?.passwords.includes("operator") && "Staff need a password, and none is set.",
    ];
    codes.replaceChildren(
      ...links.map(({ url, qr }) => h("figure", { class: "qr" }, h("img", { src: qr, alt: `QR code of ${url}` }), h("figcaption", {}, url))),
      ...notes.filter(Boolean).map((note) => h("p", { class: "quiet" }, note)));
  }
  const about = h("p", {}, "Staff choose shows, colours and levels on ", h("a", { href: "/staff" }, "the staff page"), ".");
  return { element: card("For staff", about, codes), refresh };
}
