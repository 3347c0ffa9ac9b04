// Every form: its words, its fields, and for each button the request or command that it sends.

import { h } from "../dom.js";
import { capital, words } from "../format.js";
import { angleField, choiceField, numberField, textField, timeField } from "./fields.js";

const SHIP_TYPES = [
  "tanker",
  "bulk_carrier",
  "container",
  "general_cargo",
  "car_carrier",
  "ro_ro",
  "ferry",
  "gas_carrier",
  "passenger",
];
const required = true;

const command = (text, build) => ({ text, kind: "command", build });
const known = { placeholder: "as known" };

function request(scene, { mmsi }) {
  const ship = scene.ships.get(mmsi);
  const direction = scene.advisories.get(mmsi)?.direction ?? ship?.direction ?? "";
  const heard = [...scene.ships.values()].filter((other) => !other.small);
  return {
    title: mmsi ? `Request an entry for ${scene.nameOf(mmsi)}` : "Request an entry",
    note: "Empty particulars come from the register or AIS. This replaces any earlier request.",
    extra: h(
      "datalist",
      { id: "heard" },
      heard.map((other) => h("option", { value: other.mmsi }, other.name)),
    ),
    fields: [
      numberField("mmsi", "MMSI", { required, value: mmsi, list: "heard" }),
      choiceField(
        "direction",
        "Direction",
        [
          ["", ""],
          ["inbound", "Inbound"],
          ["outbound", "Outbound"],
        ],
        { required, value: direction },
      ),
      timeField("enter_at", "Enter at, UTC", { placeholder: "on arrival, or HH:MM" }),
      numberField("speed_kn", "Speed, kn", { placeholder: "as advised" }),
      textField("ship.name", "Ship's name", known),
      choiceField("ship.type", "Type", [["", "as known"], ...SHIP_TYPES.map((type) => [type, capital(words(type))])]),
      numberField("ship.length_m", "Length, m", known),
      numberField("ship.beam_m", "Beam, m", known),
      numberField("ship.draught_m", "Draught, m", known),
    ],
    buttons: [
      { text: "Try without booking", kind: "request", build: (values) => ({ ...values, trial: true }) },
      { text: "Request and book", kind: "request", build: (values) => values },
    ],
  };
}

function obstruction(scene) {
  const declared = scene.legs.flatMap((leg) => leg.state?.obstructions ?? []).filter((thing) => thing.operator);
  const choices = [
    ...new Map(declared.map((thing) => [thing.id, `${thing.name ?? thing.id}, declared by ${thing.operator}`])),
  ];
  const declare = ({ name, lat, lon, length_m, width_m }) => {
    const id = `${
      name
        .replace(/[^A-Za-z0-9]+/g, "-")
        .replace(/^-|-$/g, "")
        .slice(0, 40) || "obstruction"
    }-${Math.round(scene.now).toString(36)}`;
    return { action: "declare_obstruction", obstruction: { id, name, position: [lat, lon], length_m, width_m } };
  };
  return {
    title: "Declare an obstruction",
    note: "A rectangle that lies along the axis, placed by its middle. It narrows the canal until it is removed.",
    fields: [
      textField("name", "What it is", { required }),
      angleField("lat", "Latitude", "NS", { required }),
      angleField("lon", "Longitude", "EW", { required }),
      numberField("length_m", "Length, m", { required }),
      numberField("width_m", "Width, m", { required }),
    ],
    extra: choices.map(([id, text]) =>
      h(
        "p",
        null,
        h("button", { type: "button", "data-form": "remove", "data-obstruction": id, "data-text": text }, "Remove…"),
        ` ${text}`,
      ),
    ),
    buttons: [command("Declare", declare)],
  };
}

function weather(scene) {
  return {
    title: "Enter weather",
    note: "Stands in for a station for a limited time. Fill in only what you know.",
    fields: [
      numberField("weather.wind_speed_ms", "Wind, m/s"),
      numberField("weather.wind_from_deg", "Wind from, °"),
      numberField("weather.water_level_m", "Level above datum, m"),
      numberField("weather.current_speed_ms", "Current, m/s"),
      numberField("weather.current_to_deg", "Current to, °"),
      numberField("weather.visibility_m", "Visibility, m"),
      numberField("weather.wave_height_m", "Significant waves, m"),
      numberField("weather.wave_from_deg", "Waves from, °"),
      numberField("valid_for_min", "Valid for, min", { required, value: 30 }),
      choiceField("leg", "Legs", [["", "All"], ...scene.legs.map((leg) => [leg.id, leg.id])]),
    ],
    buttons: [
      command("Enter weather", ({ leg, ...values }) => ({
        action: "enter_weather",
        weather: {},
        ...values,
        ...(leg && { legs: [leg] }),
      })),
    ],
  };
}

export const CATALOGUE = {
  request,
  obstruction,
  weather,
  cancel: (scene, { mmsi }) => ({
    title: `Cancel the request of ${scene.nameOf(mmsi)}`,
    note: "Her slot is freed and her flag comes down.",
    buttons: [command("Cancel her request", () => ({ action: "cancel", mmsi }))],
  }),
  override: (scene, { mmsi }) => ({
    title: `Override the verdict for ${scene.nameOf(mmsi)}`,
    note: `Her flag will follow your verdict. The advisory now reads: ${scene.advisories.get(mmsi)?.summary}`,
    fields: [
      choiceField(
        "verdict",
        "Your verdict",
        [
          ["", ""],
          ["go", "Go"],
          ["no_go", "No go"],
        ],
        { required },
      ),
      textField("reason", "Reason", { required, wide: true }),
    ],
    buttons: [command("Override", (values) => ({ action: "override", mmsi, ...values }))],
  }),
  lift: (scene, { mmsi }) => ({
    title: `Lift the override for ${scene.nameOf(mmsi)}`,
    note: "The service's own verdict applies again.",
    fields: [textField("reason", "Reason", { required, wide: true })],
    buttons: [command("Lift override", (values) => ({ action: "override", mmsi, verdict: null, ...values }))],
  }),
  release: (scene, { mmsi }) => ({
    title: `Release ${scene.nameOf(mmsi)}`,
    note: "Only when you know that she is no longer in the canal. Other ships will be cleared through her place.",
    buttons: [command("Release her", () => ({ action: "release", mmsi }))],
  }),
  close: (_scene, { leg }) => ({
    title: `Close leg ${leg}`,
    note: "Ships that would be in it while it is closed lose their clearance.",
    fields: [
      textField("reason", "Reason", { wide: true }),
      timeField("until", "Until, UTC", { placeholder: "until opened, or HH:MM" }),
    ],
    buttons: [command("Close the leg", (values) => ({ action: "close_leg", leg, ...values }))],
  }),
  open: (scene, { leg }) => {
    const { operator, reason } = scene.legs.find(({ id }) => id === leg).state.closed ?? {};
    return {
      title: `Open leg ${leg}`,
      note: `It was closed by ${operator}${reason ? `: ${reason}` : "."}`,
      buttons: [command("Open the leg", () => ({ action: "open_leg", leg }))],
    };
  },
  remove: (_scene, { obstruction: id, text }) => ({
    title: "Remove an obstruction",
    note: `${text}. The canal gets its width back there.`,
    buttons: [command("Remove it", () => ({ action: "remove_obstruction", obstruction_id: id }))],
  }),
  acknowledge: (scene, { alert }) => ({
    title: "Acknowledge",
    note: scene.alerts.find(({ id }) => id === alert)?.text,
    buttons: [command("Acknowledge", () => ({ action: "acknowledge", alert_id: alert }))],
  }),
  name: () => ({
    title: "Who is on watch?",
    note: "The journal records each action under this name.",
    buttons: [{ text: "Take the watch" }],
  }),
};
