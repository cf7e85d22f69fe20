// Banners on every view, for whatever keeps the console's picture from the LEDs, and for a recording.

import { button, h, keyedList, setText } from "./dom.js";
import { patternName } from "./patterns.js";
import { operate } from "./session.js";
import { state, watch } from "./state.js";
import { count, minutes, percent } from "./words.js";

export function showBanners(parent) {
  const show = keyedList(parent, ({ key }) => key, banner);
  watch(["status", "reachable"], () => {
    document.body.classList.toggle("unreachable", !state.reachable);
    show(state.reachable ? [...playback(state.status), ...overrides(state.status)] : [unreachable()]);
  });
}

function unreachable() {
  const shown = state.heardAt ? ` What you see is from ${state.heardAt.toLocaleTimeString([], { hourCycle: "h23" })}.` : "";
  return { key: "unreachable", tone: "bad", text: `The controller cannot be reached. Trying again…${shown}` };
}

function overrides({ overrides: { blackout, master, patterns }, chains }) {
  return [
    blackout && {
      key: "blackout",
      tone: "bad",
      text: "Blackout: every LED is dark",
      undo: ["End blackout", "PUT", "/blackout", { blackout: false }],
    },
    patterns.length && {
      key: "pattern",
      tone: "warn",
      text: patternsInWords(patterns, chains.length),
      timer: `${minutes(Math.max(...patterns.map((p) => p.seconds_left)))} left`,
      undo: ["Stop", "DELETE", "/pattern"],
    },
    master < 1 && {
      key: "master",
      tone: "note",
      text: `Master is at ${percent(master)}`,
      undo: ["Back to full", "PUT", "/master", { master: 1 }],
    },
  ].filter(Boolean);
}

function playback({ playback: { playing, recording }, chains }) {
  const unseen = chains.some((chain) => chain.playing) ? "" : ", hidden by the console";
  return [
    recording && {
      key: "recording",
      tone: "bad",
      text: `Recording ${recording.name}`,
      timer: minutes(Math.floor(recording.seconds)),
      undo: ["Finish", "DELETE", "/recording"],
    },
    playing && {
      key: `playing ${playing.over_console}`,
      tone: playing.over_console ? "warn" : "note",
      text: `Playing ${playing.name}${playing.over_console ? " over the console" : unseen}`,
      timer: playing.seconds ? minutes(Math.floor(playing.position)) : "",
      undo: ["Stop show", "DELETE", "/playing"],
    },
  ].filter(Boolean);
}

function patternsInWords(patterns, chains) {
  const kinds = new Set(patterns.map(({ pattern }) => pattern));
  const what = kinds.size > 1 ? "Test patterns" : `Test pattern: ${patternName(patterns[0].pattern)}`;
  if (patterns.length === 1) return `${what} on ${patterns[0].chain}`;
  return `${what} on ${patterns.length === chains ? "everything" : count(patterns.length, "chain")}`;
}

function banner({ tone, undo }) {
  const words = h("span", { role: "alert" });
  const clock = h("span", { role: "timer" });
  const end = () => {
    // The button is about to vanish, and would take the keyboard's place in the page with it.
    document.querySelector("main").focus({ preventScroll: true });
    operate(...undo.slice(1));
  };
  return {
    element: h("div", { class: "banner", "data-tone": tone }, words, clock, undo && button(undo[0], end)),
    update({ text, timer = "" }) {
      setText(words, text);
      setText(clock, timer);
    },
  };
}
