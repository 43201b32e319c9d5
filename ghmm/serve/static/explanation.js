// Shows the answer of POST /explain: which features set the correction apart from one other reading.
"use strict";

const MIN_DIFFERENCE = 0.005; // a smaller one would read 0.00
const PIECE_RANGE = /:[-+\d.e]+\.\.[-+\d.e]+$/; // a piecewise linear feature has a share `name:low..high` for each piece

const signed = (number) => `${number < 0 ? "−" : "+"}${Math.abs(number).toFixed(2)}`;
const largestFirst = (a, b) => Math.abs(b.difference) - Math.abs(a.difference);

// [{ name, difference, features: [{ name, difference }] }], where a difference is the winner's share less the rival's.
function differencesByGroup(winner, rival, groupOf) {
  const features = new Map();
  for (const [reading, sign] of [[winner, 1], [rival, -1]]) {
    for (const [weight, share] of Object.entries(reading.shares)) {
      const name = weight.replace(PIECE_RANGE, "");
      features.set(name, (features.get(name) ?? 0) + sign * share);
    }
  }
  const groups = new Map();
  for (const [name, difference] of features) {
    if (Math.abs(difference) < MIN_DIFFERENCE) continue;
    const groupName = groupOf[name] ?? "other";
    const group = groups.get(groupName) ?? { name: groupName, difference: 0, features: [] };
    group.difference += difference;
    group.features.push({ name, difference });
    groups.set(groupName, group);
  }
  return [...groups.values()].sort(largestFirst);
}

function groupDetails(group, descriptions) {
  const rows = group.features.sort(largestFirst).map(({ name, difference }) => {
    const label = element("span", {}, `${descriptions[name] ?? ""} `, element("code", {}, name));
    return row(label, signed(difference));
  });
  const total = element("span", { className: "number" }, signed(group.difference));
  const table = element("table", {}, element("tbody", {}, ...rows));
  return element("details", {}, element("summary", {}, group.name, total), table);
}

function showExplanation(explanation) {
  const { winner, runner_up: runnerUp, versus, groups, descriptions } = explanation;
  let rival = runnerUp;
  if (versus) rival = versus.stage === "won" ? null : versus.reading;
  let verdict = [versus?.reason ?? "No other reading came close. Type one to see what stopped it."];
  if (explanation instanceof Error) verdict = [`Not explained (${explanation.message}).`];
  if (rival && !versus) {
    const lead = (winner.score - rival.score).toFixed(2);
    const differences = differingRanges(rival, winner).slice(0, DIFFERENCES_SHOWN);
    verdict = [`The correction scores ${lead} more than the runner-up:`, ...differences.map((r) => excerpt(rival, r))];
  }
  fill("verdict", verdict);
  fill("obstacles", (versus?.obstacles ?? []).map(({ typed, wanted, stage, reason }) =>
    element("li", {}, element("b", {}, `${typed} → ${wanted}: ${stage}. `), reason)));
  byId("comparison").hidden = !rival;
  if (rival) fill("groups", differencesByGroup(winner, rival, groups).map((group) => groupDetails(group, descriptions)));
}
