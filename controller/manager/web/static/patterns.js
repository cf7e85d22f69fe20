// What the test patterns are called, and what each is for.

import { capital } from "./words.js";

const COLOUR_ORDER = "If the LEDs show another colour, change the chain's order.";

// A name, a use, and how to read the pattern.
const KNOWN = {
  red: ["Red", "Colour order", COLOUR_ORDER],
  green: ["Green", "Colour order", COLOUR_ORDER],
  blue: ["Blue", "Colour order", COLOUR_ORDER],
  white: ["White", "Voltage drop", "If the far end turns yellow or red, feed power in there too."],
  black: ["Black", "Stuck LEDs", "An LED that stays lit gets no data, or lies beyond the chain's pixels."],
  chase: ["Chase", "Direction", "The dots move away from the board."],
  count: ["Pixel count", "Length", "The first LED is green, every 10th blue, every 100th white, and the last red."],
  ramp: ["16-bit ramp", "Fine steps", "From dark at the board to full at the far end, in equal steps."],
  identify: ["Identify", "Which port", "The LEDs blink once a second."],
};

export const patternName = (pattern) => KNOWN[pattern]?.[0] ?? capital(pattern);

export const patternUse = (pattern) => KNOWN[pattern]?.[1] ?? "";

export const patternReading = (pattern) => KNOWN[pattern]?.[2] ?? "";
