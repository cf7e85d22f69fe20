// Keeps the state up to date over the WebSocket, and gets it back when it is lost.

import { tryToGet } from "./api.js";
import { set, state } from "./state.js";

const RETRY_MS = 1000;
// A phone that walks out of Wi-Fi range sees no close, only silence.
const SILENCE_MS = 6000;

let socket, timer, fetching;
// A restarted controller counts generations afresh, so each connection fetches the layout.
let generation;

export function stayConnected() {
  // A phone in a pocket should cost the controller nothing.
  document.addEventListener("visibilitychange", () => (document.hidden ? hangUp() : connect()));
  connect();
}

function connect() {
  hangUp();
  generation = null;
  socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/v1/live`);
  socket.onmessage = (message) => receive(JSON.parse(message.data));
  socket.onclose = lose;
  after(SILENCE_MS, lose);
}

function hangUp() {
  clearTimeout(timer);
  if (!socket) return;
  socket.onmessage = socket.onclose = null;
  socket.close();
  socket = null;
}

function lose() {
  hangUp();
  set({ reachable: false });
  after(RETRY_MS, connect);
}

function after(ms, action) {
  clearTimeout(timer);
  timer = setTimeout(action, ms);
}

function receive({ type, data }) {
  after(SILENCE_MS, lose);
  if (type === "preview" && data.generation === state.layout?.generation) set({ preview: data });
  if (type !== "status") return;
  set({ status: data, reachable: true, heardAt: new Date() });
  if (data.generation !== generation && !fetching) fetchVenue();
}

async function fetchVenue() {
  fetching = true;
  const [layout, session] = await Promise.all([tryToGet("/layout"), tryToGet("/session")]);
  fetching = false;
  if (!layout || !session) return;
  generation = layout.generation;
  set({ layout, session, preview: null });
}
