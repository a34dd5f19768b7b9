// The changes that can be made to a plan. Each gives a new plan. Whether that is a valid one is the server's to say.
//
// A plan has `stations` in the order of their numbers, `shown` with their keys from left to right, `pinned` tasks and
// a `cycle_time` as typed. A station has a `key`, a `label`, an `operator` and `tasks` as [task, leg] in working order.
// A task is its index in the page's list of tasks.

export const stationOf = (plan, key) => plan.stations.find((station) => station.key === key);

export function homeOf(plan, task) {
  for (const station of plan.stations) {
    const place = station.tasks.find(([each]) => each === task);
    if (place) return { station, leg: place[1] };
  }
  return null;
}

function withStation(plan, key, changes) {
  return { ...plan, stations: plan.stations.map((each) => (each.key === key ? { ...each, ...changes } : each)) };
}

export function takenOut(plan, tasks) {
  if (![...tasks].some((task) => homeOf(plan, task))) return plan;
  const stations = plan.stations.map((station) => {
    const kept = station.tasks.filter(([task]) => !tasks.has(task));
    return kept.length === station.tasks.length ? station : { ...station, tasks: kept };
  });
  return { ...plan, stations };
}

// The tasks come before the task `ahead`, or last.
export function moved(plan, tasks, key, leg, ahead = null) {
  const rest = takenOut(plan, tasks);
  const there = stationOf(rest, key).tasks;
  const found = there.findIndex(([task]) => task === ahead);
  const arriving = [...tasks].sort((one, other) => one - other).map((task) => [task, leg]);
  const all = there.toSpliced(found < 0 ? there.length : found, 0, ...arriving);
  const unchanged = JSON.stringify(all) === JSON.stringify(stationOf(plan, key).tasks);
  return unchanged ? plan : withStation(rest, key, { tasks: all });
}

// One turn later (1) or earlier (-1) within its station.
export function shifted(plan, task, way) {
  const station = homeOf(plan, task)?.station;
  const turn = station?.tasks.findIndex(([each]) => each === task);
  if (!station?.tasks[turn + way]) return plan;
  const tasks = station.tasks.with(turn, station.tasks[turn + way]).with(turn + way, station.tasks[turn]);
  return withStation(plan, station.key, { tasks });
}

// An empty station that a unit meets after (1) or before (-1) this one. On a back leg the numbers run against the flow.
export function opened(plan, beside, way) {
  const neighbour = stationOf(plan, beside);
  const backwards = neighbour.tasks.length > 0 && neighbour.tasks.every(([, leg]) => leg === "back");
  const key = 1 + Math.max(...plan.shown);
  const number = plan.stations.indexOf(neighbour) + ((way > 0) === backwards ? 0 : 1);
  return {
    ...plan,
    stations: plan.stations.toSpliced(number, 0, { key, label: null, operator: null, tasks: [] }),
    shown: plan.shown.toSpliced(plan.shown.indexOf(beside) + (way > 0 ? 1 : 0), 0, key),
  };
}

// Its tasks are left without a station.
export function closed(plan, key) {
  if (plan.stations.length === 1) return plan;
  return {
    ...plan,
    stations: plan.stations.filter((station) => station.key !== key),
    shown: plan.shown.filter((each) => each !== key),
  };
}

// An operator who stands elsewhere changes places with this station's.
export function staffed(plan, key, operator) {
  const other = operator && plan.stations.find((station) => station.operator === operator);
  const swapped = other ? withStation(plan, other.key, { operator: stationOf(plan, key).operator }) : plan;
  return withStation(swapped, key, { operator });
}

export const allPinned = (plan, tasks) => tasks.size > 0 && [...tasks].every((task) => plan.pinned.includes(task));

export function pinToggled(plan, tasks) {
  if (!tasks.size) return plan;
  const others = plan.pinned.filter((task) => !tasks.has(task));
  return { ...plan, pinned: allPinned(plan, tasks) ? others : [...others, ...tasks] };
}

// With the labels and the working order that the server gave it.
export function asJudged(plan, verdict) {
  const stations = plan.stations.map((station, index) => {
    const { label, tasks } = verdict.stations[index];
    const same = label === station.label && JSON.stringify(tasks) === JSON.stringify(station.tasks);
    return same ? station : { ...station, label, tasks };
  });
  return stations.every((station, index) => station === plan.stations[index]) ? plan : { ...plan, stations };
}

// A stored plan names its tasks, as the list may be another revision's by the time it is read.
export function storedForm(tasks) {
  const names = tasks.map(({ line, id }) => `${line} ${id}`);
  const indexes = new Map(names.map((name, task) => [name, task]));
  const renamed = (plan, rename) => ({
    ...plan,
    stations: plan.stations.map((station) => ({
      ...station,
      tasks: station.tasks.map(([task, leg]) => [rename(task), leg]).filter(([task]) => task !== undefined),
    })),
    pinned: plan.pinned.map(rename).filter((task) => task !== undefined),
  });
  return {
    pack: (plan) => renamed(plan, (task) => names[task]),
    unpack: (stored) => renamed(stored, (name) => indexes.get(name)),
  };
}
