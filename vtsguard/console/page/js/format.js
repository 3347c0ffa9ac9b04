// How times, numbers and states are written. A time is Unix seconds, and is shown in UTC.

export const UNKNOWN = "–";
export const DAY_S = 86400;

export const seconds = (iso) => (iso ? Date.parse(iso) / 1000 : null);
export const iso = (time) => `${new Date(time * 1000).toISOString().slice(0, 19)}Z`;
export const date = (time) => iso(time).slice(0, 10);
export const clock = (time) => iso(time).slice(11, 19);
export const minute = (time) => iso(time).slice(11, 16);

/** The hour and minute, with the days to go when the hour alone could mislead. */
export function when(time, now) {
  if (time === null) return UNKNOWN;
  if (Math.abs(time - now) < DAY_S / 2) return minute(time);
  const days = Math.floor(time / DAY_S) - Math.floor(now / DAY_S);
  return days ? `${minute(time)}${days > 0 ? "+" : "−"}${Math.abs(days)}d` : minute(time);
}

export function age(elapsed) {
  if (elapsed < 100) return `${Math.max(0, Math.round(elapsed))} s`;
  return elapsed < 6000 ? `${Math.round(elapsed / 60)} min` : `${Math.round(elapsed / 3600)} h`;
}

export const fixed = (value, digits = 0) => (Number.isFinite(value) ? value.toFixed(digits) : UNKNOWN);
export const short = (value, digits = 1) => (Number.isFinite(value) ? String(Number(value.toFixed(digits))) : UNKNOWN);
export const bearing = (value) => `${String(Math.round(value) % 360).padStart(3, "0")}°`;
export const words = (name) => name.replaceAll("_", " ");
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const clipped = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

/** Reads "HH:MM", as the first such time from `from` on, or "YYYY-MM-DD HH:MM". Null for anything else. */
export function readTime(text, from) {
  const found = /^(?:(\d{4}-\d\d-\d\d)[ T])?([01]?\d|2[0-3]):?([0-5]\d)(?::([0-5]\d))?Z?$/.exec(text.trim());
  if (!found) return null;
  const [, day, hours, minutes, rest = "00"] = found;
  const time = seconds(`${day ?? date(from)}T${hours.padStart(2, "0")}:${minutes}:${rest}Z`);
  if (Number.isNaN(time) || (day && date(time) !== day)) return null;
  return day || time >= from ? time : time + DAY_S;
}
