// Starts the page and switches between its views.
//
// A view is `{id, title, outline, element}`: its address, tab, icon and content. It may also have
//   update()      called for each new status or layout while it is shown, never before both exist
//   enter(args)   called when it is shown, with the rest of `#id/a/b`; may return a leave function

import { showBanners } from "./banners.js";
import { stayConnected } from "./connection.js";
import { h, icon } from "./dom.js";
import { verdict } from "./findings.js";
import { guide } from "./guide.js";
import { accountButton } from "./session.js";
import { state, watch } from "./state.js";
import { liveView } from "./view-live.js";
import { setupView } from "./view-setup.js";
import { showsView } from "./view-shows.js";
import { slotsView } from "./view-slots.js";
import { testView } from "./view-test.js";
import { zonesView } from "./view-zones.js";

const views = [liveView(), zonesView(), showsView(), testView(), slotsView(), setupView()];

const main = document.querySelector("main");
const heading = h("h1", { class: "unseen" });
const tabs = views.map(({ id, title, outline }) => h("a", { href: `#${id}` }, icon(outline), title));
let current, leave;

function route() {
  if (!state.layout) return;
  const [id, ...args] = location.hash.slice(1).split("/").map(decoded);
  leave?.();
  current = views.find((view) => view.id === id) ?? views[0];
  views.forEach((view, at) => {
    view.element.hidden = view !== current;
    tabs[at].ariaCurrent = view === current ? "page" : null;
  });
  heading.textContent = current.title;
  document.title = `${current.title} · pixelgate`;
  current.update?.();
  leave = current.enter?.(args);
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

for (const view of views) view.element.hidden = true;
main.append(heading, guide(), ...views.map((view) => view.element));
document.querySelector("nav").append(...tabs);
document.getElementById("account").append(verdict(), accountButton());
showBanners(document.getElementById("banners"));

addEventListener("hashchange", () => {
  route();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
watch(["status", "layout"], () => (current ? current.update?.() : route()));
stayConnected();
