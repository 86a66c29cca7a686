"use strict";

const REFRESH_MILLIS = 3000;
const TIMEOUT_MILLIS = 10000;

const HEADLINES = {
  safe: "Your data is safe",
  healing: "Damage is being healed",
  "needs-person": "Something needs a person",
  unreadable: "Some data cannot be read",
  unknown: "The guard cannot tell",
};

/** Strings become text nodes, so no path is ever read as markup. */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.map((child) => (typeof child === "string" ? printable(child) : child)));
  return node;
}

function printable(text) {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, (one) => "\\u" + one.codePointAt(0).toString(16).padStart(4, "0"));
}

const line = (...children) => element("p", "", ...children);
const faint = (text) => element("p", "faint", text);
const pair = (left, right) => element("p", "pair", element("span", "", left), element("span", "", right));
const count = (number, thing) => `${number.toLocaleString("en")} ${thing}${number === 1 ? "" : "s"}`;
const time = (text) => new Date(text).toLocaleString();

function size(bytes) {
  const power = bytes < 1024 ? 0 : Math.floor(Math.log2(bytes) / 10);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${"KMGTPE"[power - 1]}iB`;
}

function span(seconds) {
  const [unit, name] = [[86400, "day"], [3600, "hour"], [60, "minute"]].find(([each]) => seconds >= 2 * each) ?? [1, "second"];
  return count(Math.round(seconds / unit), name);
}

function bar(share, className) {
  const node = element("progress", className);
  node.value = share;
  return node;
}

function list(listed, none, item) {
  const more = listed.count - listed.first.length;
  return listed.count === 0
    ? [faint(none)]
    : [
        element("ul", "", ...listed.first.map((one) => element("li", "", ...item(one)))),
        ...(more > 0 ? [faint(`And ${more.toLocaleString("en")} more.`)] : []),
      ];
}

function trouble(one) {
  const margin = one.margin === null || one.margin < 0 ? "" : `, can still lose ${count(one.margin, "block")}`;
  return [
    line(element("code", "", one.path)),
    line(element("strong", "", one.severity + margin), ". " + one.cause),
    faint(`Since ${time(one.since)}.` + (one.tries > 0 ? ` Tried ${count(one.tries, "time")}.` : "")),
    ...(one.nextStep ? [element("code", "step", one.nextStep)] : []),
  ];
}

function tolerance(survey) {
  if (!survey) {
    return [faint("Not counted yet.")];
  }
  const rows = survey.byTolerance.flatMap(({ spareBlocks, files }) => [
    pair(spareBlocks < 0 ? "Has lost too many" : count(spareBlocks, "block"), count(files, "file")),
    bar(files / survey.files, spareBlocks < 0 ? "bad" : spareBlocks === 0 ? "warn" : ""),
  ]);
  return [...rows, faint(`As the NameNode knew it at ${time(survey.time)}.`)];
}

function scrub(pass) {
  if (!pass) {
    return [faint("No scrub is running. With --scrub-every, the guard finds rot in data that nobody reads.")];
  }
  return [
    pair(`Every ${span(pass.periodSeconds)}`, `${Math.floor(100 * pass.done)}% done`),
    bar(pass.done, pass.secondsBehind > 0 ? "warn" : ""),
    line(pass.secondsBehind > 0 ? `It is ${span(pass.secondsBehind)} behind.` : "It is on time."),
    faint(pass.lastFinished ? `The last pass ended at ${time(pass.lastFinished)}.` : "No pass has ended yet."),
  ];
}

function sealing({ waitingFiles, waitingBytes, lostSeals, sealedFiles }) {
  return [
    pair("Waiting for a seal", `${count(waitingFiles, "file")}, ${size(waitingBytes)}`),
    ...(lostSeals > 0 ? [pair("Of those, with a seal that was lost", count(lostSeals, "file"))] : []),
    pair("Sealed since the guard started", count(sealedFiles, "file")),
  ];
}

function explanation({ role, faults, survey, damaged, needsPerson }) {
  if (faults.length > 0) {
    return faults.join(". ");
  } else if (role === "standby") {
    return "This guard stands by. The one at work has the facts.";
  } else if (!survey) {
    return "It is still counting the files.";
  }
  const unchecked = survey.unchecked > 0 ? ` Could not be checked: ${survey.unchecked}.` : "";
  const damage =
    damaged.count + needsPerson.count === 0
      ? "No damage is known."
      : `Being healed: ${damaged.count}. Needing a person: ${needsPerson.count}.`;
  return `${count(survey.files, "file")} of ${size(survey.bytes)}, and ${count(survey.archives, "archive")}. ${damage}${unchecked}`;
}

/** What has not changed is left alone, so that a command can be selected and a list scrolled. */
function fill(selector, nodes) {
  const old = document.querySelector(selector);
  const fresh = old.cloneNode();
  fresh.append(...nodes);
  if (!fresh.isEqualNode(old)) {
    old.replaceWith(fresh);
  }
}

function announce(verdict, headline, text) {
  document.title = `${headline} · hadoop-ec`;
  document.querySelector("#verdict").className = verdict;
  fill("#verdict h1", [headline]);
  fill("#verdict p", [printable(text)]);
}

function show(status) {
  announce(status.verdict, status.role === "standby" ? "Standing by" : HEADLINES[status.verdict], explanation(status));
  fill("#needs-person div", list(status.needsPerson, "Nothing needs a person.", trouble));
  fill("#tolerance div", tolerance(status.survey));
  fill("#damaged div", list(status.damaged, "Nothing.", trouble));
  fill("#healed div", list(status.healed, "Nothing since the guard started.", (one) => [
    line(element("code", "", one.path)),
    faint(`${time(one.time)}. ${one.cause}`),
  ]));
  fill("#nodes div", list(status.badSectors, "None since the guard started.", (one) => [
    pair(one.node, count(one.sectors, "sector")),
  ]));
  fill("#scrub div", scrub(status.scrub));
  fill("#sealing div", sealing(status.sealing));
  fill("#savings div", [
    pair("By checking blocks where they lie", size(status.savedBytes.byChecks)),
    pair("By cheaper rebuilds", size(status.savedBytes.byRebuilds)),
    faint("On the whole cluster, since each DataNode started."),
  ]);
  fill("#about", [printable(`Guarding ${status.paths.join(", ")} on ${status.fileSystem} since ${time(status.started)}.`)]);
}

async function refresh() {
  let isStale = false;
  try {
    const response = await fetch("status.json", { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
    show(await response.json());
  } catch (failure) {
    isStale = true;
    announce("unknown", "The guard does not answer", `What stands below is old. ${failure.message}`);
  }
  document.querySelector("main").classList.toggle("stale", isStale);
  setTimeout(refresh, REFRESH_MILLIS);
}

refresh();
