// Colours as the venue file and the API have them, and as a colour input has them.

export const ofHex = (text) => (text.match(/[0-9a-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16));

export const toHex = (colour) => `#${colour.slice(0, 3).map((level) => Math.round(level).toString(16).padStart(2, "0")).join("")}`;
