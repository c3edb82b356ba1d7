// Places in a job: a path is a list of keys and positions.

export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** As the engine names a key in a fault: `cycle.segments[0].time`. */
export function dotted(path) {
  return path.map((step, at) => (typeof step === "number" ? `[${step}]` : at ? `.${step}` : step)).join("");
}

/** `peak_torque` as "Peak torque". */
export function worded(key) {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
}

export function get(job, path) {
  const step = (value, key) =>
    typeof value === "object" && Object.hasOwn(value, key) ? value[key] : undefined;
  return path.reduce(step, job);
}

// These say how the cycle is given, even while they are empty.
const KEPT = ["mechanism", "cycle.trace"];

/** `undefined` removes a key, and with it the tables that are left empty. */
export function set(job, path, value) {
  const above = path.slice(0, -1);
  if (value !== undefined && typeof get(job, above) !== "object") set(job, above, {});
  const table = get(job, above);
  if (value !== undefined) {
    table[path.at(-1)] = value;
  } else if (isTable(table)) {
    delete table[path.at(-1)];
    const mayGo = typeof above.at(-1) === "string" && !KEPT.includes(dotted(above));
    if (mayGo && !Object.keys(table).length) set(job, above, undefined);
  }
}
