"use strict";

let sitting = null;
let view = null;
let volumeCheck = null;
let screenId = "";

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

function showWelcome() {
  const buttons = Sitting.storedRecords().map((record) => {
    const done = `${record.answers.length} of ${TEST.orders[record.order].trials.length} done`;
    return element("button", { onclick: () => takeUp(new Sitting(record)) }, `Go on as ${record.name} (${done})`);
  });
  byId("sittings").replaceChildren(...buttons);
  byId("name").value = "";
  showScreen("welcome");
  (buttons.length && !sitting ? buttons[0] : byId("name")).focus();
}

function takeUp(chosen) {
  sitting = chosen;
  if (sitting.isFinished) showRest();
  else showBriefing();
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
  const { isFinished, isSaved, count, trials } = sitting;
  const later = isSaved ? "open this page again in the same browser" : "download your answers and keep the file";
  byId("rest-heading").textContent = isFinished ? "Thank you. One step is left." : "Stopped";
  byId("rest-text").textContent = isFinished
    ? "Download your answers, and send the file to the person who invited you."
    : `You have done ${count} of ${trials.length}. To go on later, ${later}. You can also send back what you have.`;
  byId("resume").hidden = isFinished;
  byId("download").classList.toggle("primary", isFinished);
  byId("downloaded").textContent = "";
  showScreen("rest");
}

function submitAnswer() {
  sitting.answer(view.values, view.typed, view.seconds);
  showTrial();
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
  button?.click();
  return Boolean(button || view?.press(key));
}

function onKey(event) {
  // Safari ends an input method's composition before it reports the Enter that did so.
  const isComposing = event.isComposing || event.keyCode === 229;
  if (event.ctrlKey || event.metaKey || event.altKey || isComposing) return;
  // The digit row needs Shift on some layouts.
  const digit = /^Digit(\d)$/.exec(event.code)?.[1];
  const key = event.key in SLIDER_STEPS && TEST.kind === "mushra" ? event.key : (digit ?? event.key);
  if (event.target.type === "text" && key !== "Enter" && key !== "Escape") return;
  if (event.target.tagName === "BUTTON" && (key === "Enter" || key === " ")) return;
  const isHeldDown = event.repeat && !key.startsWith("Arrow") && key !== "Tab";
  if (isHeldDown ? screenId !== "welcome" : press(key.length === 1 ? key.toUpperCase() : key)) event.preventDefault();
}

function fillIn() {
  byId("instructions").textContent = TEST.instructions;
  byId("credit").textContent = TEST.credit;
  byId("length").textContent =
    `This test has ${TEST.orders[0].trials.length} short steps. ` +
    "Please use headphones in a quiet place. You can stop at any time and go on later.";
  byId("name").maxLength = TEST.maxName;
  const linked = /[?#&]listener=([1-9]\d{0,5})(&|#|$)/.exec(location.search + location.hash);
  byId("number").value = linked?.[1] ?? "";
  byId("number-field").hidden = Boolean(linked);
}

function connect() {
  byId("start").onsubmit = (event) => {
    event.preventDefault();
    takeUp(Sitting.begin(byId("name").value.trim(), Number(byId("number").value)));
  };
  byId("load").onclick = () => byId("file").click();
  byId("file").onchange = (event) => loadFile(event.target);
  byId("begin").onclick = byId("resume").onclick = showTrial;
  byId("next").onclick = submitAnswer;
  byId("stop").onclick = showRest;
  byId("download").onclick = () => {
    byId("downloaded").textContent = `Look for ${sitting.download()} in your downloads.`;
  };
  byId("leave").onclick = () => {
    if (sitting.wouldLoseAnswers && !confirm("Your answers were not downloaded, and will be lost.")) return;
    // The next person must not inherit this one's order.
    byId("number").value = "";
    byId("number-field").hidden = false;
    showWelcome();
  };
  addEventListener("keydown", onKey);
  // A clicked button takes no focus, so that Space and Enter go on doing what the page says they do.
  addEventListener("mousedown", (event) => event.target.closest?.("button") && event.preventDefault());
  addEventListener("beforeunload", (event) => sitting?.wouldLoseAnswers && event.preventDefault());
}

fillIn();
connect();
showWelcome();
