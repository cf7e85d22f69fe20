// A window's times, days and dates, as the API respells them and as people say them.

import { capital } from "./words.js";

export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
export const SUN_EVENTS = ["dawn", "sunrise", "sunset", "dusk"];

export const twoDigits = (number) => String(number).padStart(2, "0");

/** `{clock}`, or `{sun, minutes}` with minutes before it negative. */
export function parseTime(text) {
  const [, sun, sign, hours, minutes] = String(text).match(/^([a-z]+)(?:([+-])(\d+):(\d+))?$/) ?? [];
  return sun ? { sun, minutes: sign ? Number(`${sign}1`) * (hours * 60 + Number(minutes)) : 0 } : { clock: text };
}

export function sayTime(text) {
  const { clock, sun, minutes } = parseTime(text);
  return clock ?? (minutes ? `${Math.abs(minutes)} min ${minutes < 0 ? "before" : "after"} ${sun}` : sun);
}

export function sayDays(days) {
  if (!Array.isArray(days) || days.length === 7) return "Every day";
  const inARow = days.length > 2 && DAYS.join().includes(days.join());
  return inARow ? `${capital(days[0])} to ${capital(days.at(-1))}` : days.map(capital).join(", ");
}

/** A date of the calendar, whatever this device's time zone. One without a year is for every year. */
export function sayDate(text, parts = {}) {
  const yearly = text.length === 5;
  const options = { day: "numeric", month: "short", year: yearly ? undefined : "numeric", timeZone: "UTC", ...parts };
  return new Date(`${yearly ? "2000-" : ""}${text}T12:00Z`).toLocaleDateString("en-GB", options);
}

export const daysAfter = (date, days) => new Date(Date.parse(`${date}T12:00Z`) + days * 86400000).toISOString().slice(0, 10);

/** By the venue's clock, which the text has. */
export const clockOf = (iso) => iso.slice(11, 16);
