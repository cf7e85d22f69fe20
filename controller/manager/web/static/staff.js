// The staff page: the zones, and nothing that needs explaining.

import { repeat, request, tryToGet } from "./api.js";
import { field, h, keyedList, setText } from "./dom.js";
import { zoneCard } from "./staff-zone.js";

const REFRESH_MS = 1000;
const SHOWS_EVERY = 10;
const APOLOGY_MS = 5000;

const notice = document.getElementById("notice");
const cards = h("div", { class: "zones" });
const door = h("div");
let shows = [], session, latest, polls = 0, changes = 0, apologyUntil = 0;

const showZones = keyedList(cards, ({ name }) => name, ({ name }) => zoneCard(name, (method, body) => change(name, method, body)));

function draw() {
  const [wasOpen, open] = [!cards.hidden, Boolean(session?.role)];
  cards.hidden = !open;
  if (session && (open !== wasOpen || (!open && !door.firstChild))) door.replaceChildren(...(open ? [] : [logInForm()]));
  if (latest) showZones(latest.zones.map((zone) => ({ ...zone, offered: offered(zone), alone: latest.zones.length === 1 })));
}

function offered(zone) {
  const playable = shows.filter((show) => !show.problem).map((show) => show.name);
  const spelled = (name) => playable.find((each) => each.toLowerCase() === name.toLowerCase());
  return zone.shows ? zone.shows.map(spelled).filter(Boolean) : playable;
}

async function refresh() {
  const before = changes;
  if (!session || polls++ % SHOWS_EVERY === 0) {
    const [who, library] = await Promise.all([tryToGet("/session"), tryToGet("/shows")]);
    session = who ?? session;
    shows = library?.shows ?? shows;
  }
  const answer = await tryToGet("/zones");
  // An answer from before a tap would undo the tap on the screen.
  if (answer && before === changes) latest = answer;
  document.body.classList.toggle("away", !answer);
  if (!answer) setText(notice, "Looking for the lights… Is this phone on the venue's Wi-Fi?");
  else if (Date.now() > apologyUntil) setText(notice, answer.blackout ? "All lights are switched off at the main controls." : "");
  draw();
}

async function change(name, method, body) {
  changes++;
  try {
    const zone = await request(method, `/zones/${encodeURIComponent(name)}`, body);
    latest.zones = latest.zones.map((each) => (each.name === name ? zone : each));
  } catch ({ status }) {
    if (status === 401 || status === 403) session = await tryToGet("/session");
    else {
      setText(notice, "That did not work. Please try again, or choose another.");
      apologyUntil = Date.now() + APOLOGY_MS;
    }
  }
  changes++;
  draw();
}

function logInForm() {
  if (!session.passwords.length) {
    return h("p", { class: "card door" }, "To use the lights from this phone, ask whoever set them up for a password.");
  }
  const password = h("input", { type: "password", autocomplete: "current-password", required: true });
  const problem = h("p", { class: "quiet", role: "alert" });
  async function onsubmit(event) {
    event.preventDefault();
    try {
      session = await request("POST", "/session", { password: password.value });
      draw();
    } catch ({ status }) {
      const answers = { 401: "That is not the password.", 429: "Too many tries. Wait a minute." };
      setText(problem, answers[status] ?? "That did not work. Please try again.");
      password.select();
    }
  }
  return h("form", { class: "card stack door", onsubmit },
    h("h2", {}, "Lights"), field("Password", password), problem, h("button", { class: "primary" }, "Open"));
}

cards.hidden = true;
document.querySelector("main").append(door, cards);
repeat(refresh, REFRESH_MS);
