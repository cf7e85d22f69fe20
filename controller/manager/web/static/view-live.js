// What is wrong, what arrives and what is lit.

import { card, h, keyedList, setText } from "./dom.js";
import { findings } from "./findings.js";
import { pagedList, statusRow } from "./parts.js";
import { picture } from "./picture.js";
import { state } from "./state.js";
import { venueMap } from "./venue-map.js";
import { count, percent, protocolName, universes } from "./words.js";

const NEARLY_FULL = 0.85;

export function liveView() {
  const parts = [findings(), figures(), picture(venueMap()), sources(), boards(), supplies(), remotes()];
  const [diagnosis, totals, leds, ...side] = parts.map(({ element }) => element);
  const columns = h("div", { class: "columns" }, leds, h("div", { class: "stack" }, side));
  return {
    id: "live",
    title: "Live",
    outline: "M3 12h4l3-8 4 16 3-8h4",
    element: h("div", { class: "stack" }, diagnosis, totals, columns),
    update: () => parts.forEach((part) => part.update()),
  };
}

function figures() {
  const element = h("ul", { class: "figures", "aria-label": "Totals" });
  const show = keyedList(element, ([label]) => label, ([label]) => {
    const value = h("strong");
    return {
      element: h("li", {}, value, h("small", {}, label)),
      update([, text, lacking]) {
        setText(value, text);
        value.classList.toggle("lacking", lacking);
      },
    };
  });
  const share = (label, part, whole, matters = true) => [label, `${part}/${whole}`, matters && part < whole];
  return {
    element,
    update() {
      const { status } = state;
      const selfRun = new Set(status.zones.filter((zone) => zone.runs_itself).flatMap((zone) => zone.chains));
      const missed = !selfRun.size || status.chains.some(({ name, live }) => !live && !selfRun.has(name));
      show([
        [status.sources.length === 1 ? "Source" : "Sources", status.sources.length, missed && !status.sources.length],
        share("Universes live", status.universes.live, status.universes.patched, missed),
        share("Boards up", status.boards.filter(({ up }) => up).length, status.boards.length),
        ["Pixels", status.chains.reduce((sum, { pixels }) => sum + pixels, 0).toLocaleString("en"), false],
      ]);
    },
  };
}

function sources() {
  const keyOf = ({ protocol, address, port, cid, name }) => JSON.stringify([protocol, address, port, cid ?? name]);
  const list = pagedList("list", 8, keyOf, () => statusRow(describeSource));
  const note = h("p", { class: "quiet" });
  return {
    element: card("Sources", ...list.elements, note),
    update() {
      const { sources: heard, listening } = state.status;
      const ports = Object.entries(listening).map(([protocol, at]) => `${protocolName(protocol)} on ${at}`);
      list.show(heard);
      note.hidden = heard.length > 0;
      setText(note, `Nothing is sending to a patched universe. Listening for ${ports.join(", ") || "nothing"}.`);
    },
  };
}

function describeSource(source) {
  const lost = source.universes.filter((number) => !source.winning.includes(number));
  let standing = ["good", "In control"];
  if (lost.length) standing = source.winning.length ? ["note", "Partly in control"] : ["idle", "Overruled"];
  return {
    name: source.name || source.address,
    state: standing,
    detail: [
      `${protocolName(source.protocol)} from ${source.address}${source.port ? `, port ${source.port}` : ""}`,
      `priority ${source.priority}`,
      `${Math.round(source.fps)} fps`,
      source.winning.length && `wins ${universes(source.winning)}`,
      lost.length && `loses ${universes(lost)}`,
    ],
  };
}

function boards() {
  const list = pagedList("list", 8, ({ name }) => name, () => statusRow(describeBoard));
  return {
    element: card("Boards", ...list.elements),
    update: () => list.show([...state.status.boards].sort((a, b) => a.up - b.up)),
  };
}

function describeBoard(board) {
  const since = new Date(board.since * 1000);
  const today = since.toDateString() === new Date().toDateString();
  const when = since.toLocaleString([], { hourCycle: "h23", timeStyle: "short", dateStyle: today ? undefined : "medium" });
  return {
    name: board.name,
    state: board.up ? ["good", board.fps >= 0.5 ? `${Math.round(board.fps)} fps` : "Ready"] : ["bad", "Down"],
    detail: [
      [board.driver, board.serial ?? board.device].filter(Boolean).join(" "),
      `${board.up ? "up" : "down"} since ${when}`,
      board.problem,
      board.frames_skipped && `${count(board.frames_skipped, "frame")} skipped`,
      board.reconnects && count(board.reconnects, "reconnect"),
      board.errors && count(board.errors, "error"),
    ],
  };
}

function remotes() {
  const list = pagedList("list", 8, ({ protocol }) => protocol, () => statusRow(describeRemote));
  const element = card("Remote control", ...list.elements);
  return {
    element,
    update() {
      element.hidden = !state.status.remotes.length;
      list.show(state.status.remotes);
    },
  };
}

function describeRemote(remote) {
  const [working, place, peers] =
    remote.protocol === "osc" ? ["Listening", "On", "state goes to"] : ["Connected", "Broker", "with"];
  const dropped = Object.values(remote.dropped).reduce((sum, each) => sum + each, 0);
  const waiting = remote.problem ? ["bad", "Down"] : ["idle", "Connecting"];
  return {
    name: remote.protocol.toUpperCase(),
    state: remote.up ? ["good", working] : waiting,
    detail: [
      remote.problem ?? `${place} ${remote.address}`,
      count(remote.commands, "command"),
      dropped && `${dropped.toLocaleString("en")} dropped`,
      remote.peers.length && `${peers} ${remote.peers.join(", ")}`,
    ],
  };
}

function supplies() {
  const list = pagedList("list", 8, ({ name }) => name, supplyRow);
  const element = card("Supplies", ...list.elements);
  return {
    element,
    update() {
      element.hidden = !state.status.supplies.length;
      list.show(state.status.supplies);
    },
  };
}

function supplyRow() {
  const load = (supply) => Math.min(1, supply.estimated_amps / supply.amps);
  const tone = (supply) => (supply.gain < 1 || load(supply) > NEARLY_FULL ? "warn" : "good");
  const row = statusRow((supply) => ({
    name: supply.name,
    state: [tone(supply), `${supply.estimated_amps.toFixed(1)} of ${supply.amps} A`],
    detail: [
      `Estimated, for ${count(supply.chains.length, "chain")}`,
      supply.gain < 1 && `dimmed to ${percent(supply.gain)}, as the picture wants ${supply.wanted_amps.toFixed(1)} A`,
    ],
  }));
  const bar = row.element.appendChild(h("div", { class: "bar" }, h("div")));
  return {
    element: row.element,
    update(supply) {
      row.update(supply);
      bar.dataset.tone = tone(supply);
      bar.style.setProperty("--share", load(supply));
    },
  };
}
