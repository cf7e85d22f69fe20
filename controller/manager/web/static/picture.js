// The live picture: the map, then a tile for each matrix and other chain, with why it is dark if it is.

import { button, card, h, setText } from "./dom.js";
import { leds } from "./leds.js";
import { finder, pagedList, setState } from "./parts.js";
import { patternName } from "./patterns.js";
import { state, watch } from "./state.js";
import { count, percent, some, universes } from "./words.js";

const CALM_MS = 2000;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

/** `update(wanted)` shows the tiles that have a chain for which `wanted` is true. `map` is a `venueMap`, or left out. */
export function picture(map) {
  const drawings = new Map(); // of the tiles in the page, by their element
  const onScreen = new Set();
  let wanted, layout, surfaces;
  let paused = false;
  let drawnAt = -Infinity;

  const resizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      if (!target.isConnected) forget(target);
      else if (contentRect.width) drawings.get(target).fit(contentRect.width);
      drawings.get(target)?.draw(state.preview);
    }
  });
  const scrolls = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) onScreen[isIntersecting ? "add" : "delete"](target);
    draw();
  });
  function forget(element) {
    for (const observer of [resizes, scrolls]) observer.unobserve(element);
    for (const known of [drawings, onScreen]) known.delete(element);
  }
  function draw() {
    if (paused) return;
    map?.draw();
    for (const element of onScreen) drawings.get(element)?.draw(state.preview);
  }
  watch(["preview"], () => {
    if (!state.preview || (calm.matches && performance.now() - drawnAt < CALM_MS)) return;
    drawnAt = performance.now();
    draw();
  });

  const tiles = pagedList("tiles", 24, ({ key }) => key, ({ surface }) => {
    const drawing = leds(surface);
    drawings.set(drawing.element, drawing);
    for (const observer of [resizes, scrolls]) observer.observe(drawing.element);
    return tile(surface, drawing.element);
  });
  const search = finder("Find a chain, board or state", () => update(wanted));
  const nothing = h("p", { class: "quiet" });
  const pause = button("Pause", () => {
    pause.ariaPressed = paused = !paused;
    draw();
  }, { class: "corner", "aria-pressed": "false", "aria-label": "Pause the picture" });

  function update(isWanted = () => true) {
    wanted = isWanted;
    if (layout !== state.layout) surfaces = surfacesOf((layout = state.layout));
    const items = described(surfaces).filter(({ chains }) => chains.some(wanted));
    const found = search.filter(items, (item) => `${item.surface.name} ${item.detail} ${item.condition[1]}`);
    tiles.show(found);
    map?.update(found.length < items.length ? new Set(found.flatMap(({ names }) => names)) : undefined);
    nothing.hidden = found.length > 0;
    setText(nothing, items.length ? "Nothing matches." : "There are no chains here. Add one under Setup.");
  }

  return { element: card("LEDs", pause, map?.element, search.element, nothing, ...tiles.elements), update };
}

/** A tile's key is its whole geometry, so a reload keeps the tiles that it does not change. */
function surfacesOf({ matrices, chains }) {
  return [...matrices, ...chains.filter(({ matrix }) => !matrix)].map((surface) => ({
    surface,
    key: JSON.stringify(surface),
    names: surface.cells ? Object.keys(surface.cells) : [surface.name],
  }));
}

function described(surfaces) {
  const byName = (items) => new Map(items.map((item) => [item.name, item]));
  const [allChains, boards] = [byName(state.status.chains), byName(state.status.boards)];
  return surfaces.flatMap((item) => {
    const chains = item.names.map((name) => allChains.get(name)).filter(Boolean);
    return chains.length ? [{ ...item, chains, detail: detailOf(item.surface, chains), condition: conditionOf(chains, boards) }] : [];
  });
}

function detailOf(surface, chains) {
  const boards = [...new Set(chains.map(({ board }) => board))];
  const ports = `port${chains.length > 1 ? "s" : ""} ${some(chains.map(({ port }) => port), 4)}`;
  const numbers = chains.flatMap((chain) => chain.universes);
  return [
    surface.cells ? `${surface.width} × ${surface.height}` : count(surface.pixels, "pixel"),
    boards.length > 1 ? some(boards) : `${boards[0]}, ${ports}`,
    numbers.length ? universes(numbers) : "DDP",
    surface.step > 1 && `1 LED in ${surface.step ** (surface.cells ? 2 : 1)} drawn`,
  ].filter(Boolean).join(" · ");
}

/** The first cause wins, from the LEDs back to the console. */
function conditionOf(chains, boards) {
  const { blackout, master } = state.status.overrides;
  const { playing } = state.status.playback;
  const standIn = chains.find((chain) => chain.stand_in)?.stand_in;
  const tested = chains.find(({ pattern }) => pattern);
  if (chains.some(({ board }) => !boards.get(board)?.up)) return ["bad", "Board is down"];
  if (blackout) return ["bad", "Blackout"];
  if (tested) return ["warn", `Test: ${patternName(tested.pattern)}`];
  const names = new Set(chains.filter(({ live }) => !live).map(({ name }) => name));
  const zone = names.size && state.status.zones.find((each) => each.runs_itself && each.chains.some((name) => names.has(name)));
  if (zone && !playing?.over_console) return ["good", `Zone: ${zone.name}`];
  if (playing && chains.some((chain) => chain.playing)) return [playing.over_console ? "warn" : "note", `Show: ${playing.name}`];
  if (standIn) return ["note", `Stand-in: ${standIn}`];
  if (chains.every(({ live }) => !live)) return ["idle", "No signal"];
  if (chains.some(({ live }) => !live)) return ["warn", "Partly no signal"];
  return master < 1 ? ["note", `Live at ${percent(master)}`] : ["good", "Live"];
}

function tile(surface, drawing) {
  const [badge, detail] = [h("span", { class: "state" }), h("small")];
  const chain = surface.cells ? Object.keys(surface.cells)[0] : surface.name;
  const name = h("a", { href: `#test/${encodeURIComponent(chain)}`, title: "Test this chain" }, surface.name);
  return {
    element: h("li", { class: surface.cells && "matrix" }, h("div", { class: "caption" }, h("h3", {}, name), badge, detail), drawing),
    update(item) {
      setState(badge, item.condition);
      setText(detail, item.detail);
    },
  };
}
