// Draws one chain or matrix. Each LED is one pixel of a canvas, which the style sheet makes a dot.

import { h } from "./dom.js";

const CHAIN_PITCH = { least: 4.5, most: 16 };
const MATRIX_PITCH = { least: 1, most: 20 };
const TALLEST_MATRIX = 320;
const SMALLEST_DOT = 4;
// Dark LEDs are lifted to this grey, so that the rig's shape shows. Brighter ones are exact.
const UNLIT = 28;

/** `surface` is a chain or a matrix of the Layout. */
export function leds(surface) {
  const dots = h("canvas", { role: "img", "aria-label": `LEDs of ${surface.name}` });
  const glow = h("canvas", { class: "glow", "aria-hidden": "true" });
  const panel = h("div", { class: "panel" }, glow, dots);
  let image, places;

  function fit(width) {
    const grid = surface.cells ? matrixGrid(surface, width) : chainGrid(surface, width);
    places = grid.places;
    image = new ImageData(grid.columns, grid.rows);
    for (const canvas of [dots, glow]) Object.assign(canvas, { width: grid.columns, height: grid.rows });
    panel.style.setProperty("--pitch", `${grid.pitch}px`);
    panel.style.width = `${Math.min(width, grid.pitch * grid.columns)}px`;
    panel.classList.toggle("dotted", grid.pitch >= SMALLEST_DOT);
  }

  function draw(preview) {
    if (!image) return;
    for (const [chain, cells] of places) {
      const bytes = atob(preview?.chains[chain] ?? "");
      cells.forEach((cell, sample) => {
        const red = bytes.charCodeAt(3 * sample) || 0;
        const green = bytes.charCodeAt(3 * sample + 1) || 0;
        const blue = bytes.charCodeAt(3 * sample + 2) || 0;
        const lift = Math.max(0, UNLIT - Math.max(red, green, blue));
        image.data.set([red + lift, green + lift, blue + lift, 255], 4 * cell);
      });
    }
    for (const canvas of [dots, glow]) canvas.getContext("2d").putImageData(image, 0, 0);
  }

  return { element: h("div", { class: "leds" }, panel), fit, draw };
}

/** In whole pixels of the screen, or the dots would differ in size. */
const within = ({ least, most }, pitch) =>
  Math.floor(Math.max(least, Math.min(most, pitch)) * devicePixelRatio) / devicePixelRatio || least;

/** A chain reads like text from the board's end; it wraps at a multiple of ten, for counting. */
function chainGrid({ name, samples }, width) {
  const room = Math.max(10, Math.floor(width / CHAIN_PITCH.least));
  const columns = samples <= room ? samples : Math.min(100, room - (room % 10));
  const cells = Array.from({ length: samples }, (_, sample) => sample);
  return { columns, rows: Math.ceil(samples / columns), pitch: within(CHAIN_PITCH, width / columns), places: [[name, cells]] };
}

function matrixGrid(matrix, width) {
  const columns = Math.ceil(matrix.width / matrix.step);
  const rows = Math.ceil(matrix.height / matrix.step);
  const cellAt = ([x, y]) => (y * columns + x) / matrix.step;
  const places = Object.entries(matrix.cells).map(([chain, cells]) => [chain, cells.map(cellAt)]);
  return { columns, rows, pitch: within(MATRIX_PITCH, Math.min(width / columns, TALLEST_MATRIX / rows)), places };
}
