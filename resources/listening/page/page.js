"use strict";

let sitting = null;
let view = null;
let volumeCheck = null;
let screenId = "";
let isWaiting = false;

function showScreen(id) {
  view?.close();
  view = null;
  Player.silence();
  showProblem("");
  screenId = id;
  for (const section of document.querySelectorAll("section")) section.hidden = section.id !== id;
  byId("unsaved").hidden = !sitting || sitting.isSaved;
  byId("credit").hidden = !TEST.credit || id === "trial";
  byId(id).focus();
  scrollTo(0, 0);
}

/** Runs one step that waits for the keeper. A second press meanwhile does nothing, and a failure is shown. */
async function attempt(step) {
  if (isWaiting) return;
  isWaiting = true;
  try {
    await step();
  } catch (error) {
    showProblem(error.message);
    byId("problem").scrollIntoView({ block: "nearest" });
  } finally {
    isWaiting = false;
  }
}

async function showWelcome() {
  const buttons = (await keeper.sittings()).map((kept) => {
    const text = `Go on as ${kept.name} (${kept.count} of ${kept.trials.length} done)`;
    return element("button", { onclick: () => takeUp(kept) }, text);
  });
  byId("sittings").replaceChildren(...buttons);
  byId("name").value = "";
  showScreen("welcome");
  (buttons.length && !sitting ? buttons[0] : byId("name")).focus();
}

function takeUp(chosen) {
  sitting = chosen;
  if (sitting.isFinished) showRest();
  else if (TEST.about.length && !sitting.replies) showAbout();
  else showBriefing();
}

function showAbout() {
  const form = new AboutForm(byId("about-fields"));
  byId("replies").onsubmit = (event) => {
    event.preventDefault();
    if (!form.check()) return;
    attempt(async () => {
      await sitting.reply(form.replies);
      showBriefing();
    });
  };
  showScreen("about");
  form.focus();
}

function showBriefing() {
  const allowBeginning = () => (byId("begin").disabled = !volumeCheck.isHeard);
  volumeCheck = new Player(TEST.volumeClip, "Play", "Space", allowBeginning);
  allowBeginning();
  byId("volume").replaceChildren(volumeCheck.button);
  showScreen("briefing");
}

function showTrial() {
  if (sitting.isFinished) return showRest();
  const { trials, count } = sitting;
  const practice = trials.filter((trial) => trial.isPractice).length;
  showScreen("trial");
  byId("position").textContent = trials[count].isPractice
    ? `Practice ${count + 1} of ${practice}. This one does not count.`
    : `Question ${count - practice + 1} of ${trials.length - practice}`;
  Object.assign(byId("progress"), { max: trials.length, value: count });
  view = TrialView.show(sitting);
}

function showRest() {
  const { isFinished } = sitting;
  [byId("rest-heading").textContent, byId("rest-text").textContent] = sitting.farewell;
  byId("code").value = isFinished ? sitting.completionCode : "";
  byId("completion").hidden = !byId("code").value;
  byId("copy").textContent = "Copy";
  byId("resume").hidden = isFinished;
  byId("download").classList.toggle("primary", isFinished);
  byId("downloaded").textContent = "";
  showScreen("rest");
}

async function copyCode() {
  getSelection().selectAllChildren(byId("code"));
  try {
    await navigator.clipboard.writeText(byId("code").value);
    byId("copy").textContent = "Copied";
  } catch {
    // Only a secure page has a clipboard. If the older way fails too, the code is at least selected.
    if (document.execCommand("copy")) byId("copy").textContent = "Copied";
  }
}

function submitAnswer() {
  attempt(async () => {
    await sitting.answer(view.values, view.typed, view.seconds);
    showTrial();
  });
}

async function loadFile(input) {
  const [file] = input.files;
  const record = file.size <= TEST.maxFileBytes && Sitting.parse(await file.text());
  input.value = "";
  if (record) takeUp(new Sitting(record));
  else showProblem(`${file.name} does not hold answers to this test.`);
}

/** Gives whether the key meant something. A disabled button ignores its click. */
function press(key) {
  const buttons = {
    briefing: { " ": volumeCheck?.button, Enter: byId("begin") },
    trial: { Enter: byId("next"), Escape: byId("stop") },
    rest: { D: byId("download"), Enter: byId(sitting?.isFinished ? "download" : "resume") },
  };
  const button = buttons[screenId]?.[key];
  if (!button?.hidden) button?.click();
  return Boolean(button || view?.press(key));
}

function onKey(event) {
  // Safari ends an input method's composition before it reports the Enter that did so.
  const isComposing = event.isComposing || event.keyCode === 229;
  if (event.ctrlKey || event.metaKey || event.altKey || isComposing) return;
  // A form of questions has the browser's own keys, and so has an end of the loop while it has the focus.
  if ((screenId === "about" && !(event.repeat && event.key === "Enter")) || event.defaultPrevented) return;
  // The digit row needs Shift on some layouts.
  const digit = /^Digit(\d)$/.exec(event.code)?.[1];
  const key = event.key in SLIDER_STEPS && TEST.kind === "mushra" ? event.key : (digit ?? event.key);
  if (event.target.type === "text" && key !== "Enter" && key !== "Escape") return;
  if (event.target.tagName === "BUTTON" && (key === "Enter" || key === " ")) return;
  const isHeldDown = event.repeat && !key.startsWith("Arrow") && key !== "Tab" && !(key.toUpperCase() in LOOP_KEYS);
  if (isHeldDown ? screenId !== "welcome" : press(key.length === 1 ? key.toUpperCase() : key)) event.preventDefault();
}

function fillIn() {
  byId("instructions").textContent = TEST.instructions;
  byId("credit").textContent = TEST.credit;
  byId("length").textContent =
    `This test has ${TEST.trialCount ?? TEST.orders[0].trials.length} short steps. ` +
    "Please use headphones in a quiet place. You can stop at any time and go on later.";
  byId("name").maxLength = TEST.maxName;
  const linked = /[?#&]listener=([1-9]\d{0,5})(&|#|$)/.exec(location.search + location.hash);
  byId("number").value = linked?.[1] ?? "";
  byId("number-field").hidden = Boolean(linked) || !keeper.usesFiles;
  byId("load").hidden = byId("download").hidden = !keeper.usesFiles;
  byId("privacy").textContent = keeper.privacy;
}

function connect() {
  byId("start").onsubmit = (event) => {
    event.preventDefault();
    attempt(async () => takeUp(await keeper.begin(byId("name").value.trim(), Number(byId("number").value))));
  };
  byId("load").onclick = () => byId("file").click();
  byId("file").onchange = (event) => loadFile(event.target);
  byId("begin").onclick = byId("resume").onclick = showTrial;
  byId("next").onclick = submitAnswer;
  byId("stop").onclick = () => attempt(showRest);
  byId("copy").onclick = copyCode;
  byId("download").onclick = () => {
    byId("downloaded").textContent = `Look for ${sitting.download()} in your downloads.`;
  };
  byId("leave").onclick = () => {
    if (sitting.wouldLoseAnswers && !confirm("Your answers were not downloaded, and will be lost.")) return;
    // The next person must not inherit this one's order.
    byId("number").value = "";
    byId("number-field").hidden = !keeper.usesFiles;
    attempt(showWelcome);
  };
  addEventListener("keydown", onKey);
  // A clicked button takes no focus, so that Space and Enter go on doing what the page says they do.
  addEventListener("mousedown", (event) => event.target.closest?.("button") && event.preventDefault());
  addEventListener("beforeunload", (event) => sitting?.wouldLoseAnswers && event.preventDefault());
}

// By then every script has run, including one that brings another keeper.
addEventListener("DOMContentLoaded", () => {
  fillIn();
  connect();
  attempt(showWelcome);
});
