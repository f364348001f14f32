"use strict";

const SLIDER_STEPS = { ArrowLeft: -5, ArrowRight: 5, "-": -1, "+": 1, "=": 1, Home: -100, End: 100 };
const LETTERS = "ABCDEFGHIJKLMNOPQSTUVWXYZ"; // R is the reference.

/** What all kinds of trial share: clips to hear through, and then rows to answer. */
class TrialView {
  players = [];
  rows = [];
  currentRow = null;
  keys = [];
  typed = "";
  shownAt = performance.now();

  static show(sitting) {
    const view = new ({ mushra: MushraView, typing: TypingView }[TEST.kind] ?? ChoiceView)();
    for (const id of ["players", "answers", "loop"]) byId(id).replaceChildren();
    byId("question").textContent = TEST.questions.length === 1 ? TEST.questions[0] : "Rate this speech on each scale.";
    view.build(sitting.trials[sitting.count], sitting);
    byId("answers").append(...view.rows.map((row) => row.node));
    byId("keys").replaceChildren(...view.keys.map(([key, use]) => element("span", {}, keyCap(key), ` ${use}`)));
    view.refresh(view.rows[0]);
    return view;
  }

  get isHeard() {
    return this.players.every((player) => player.isHeard);
  }

  get isAnswered() {
    return this.isHeard && !this.values.includes(null);
  }

  get values() {
    return this.rows.map((row) => row.value);
  }

  get seconds() {
    return Math.round(performance.now() - this.shownAt) / 1000;
  }

  get hint() {
    if (!this.isHeard) return `Listen to ${this.players.length > 1 ? "each sound" : "the sound"} to its end.`;
    return this.isAnswered ? "Go on when you are ready." : "Now give your answer.";
  }

  addPlayer(clip, label, key) {
    const refresh = (pressed) => this.refresh(this.rows.find((row) => row.player === pressed));
    const player = new Player(clip, label, key, refresh);
    this.players.push(player);
    byId("players").append(player.button);
    return player;
  }

  refresh(currentRow) {
    this.currentRow = currentRow ?? this.currentRow;
    for (const row of this.rows) {
      row.enable(row.player ? row.player.isHeard : this.isHeard);
      row.node.classList.toggle("current", row === this.currentRow);
    }
    byId("next").disabled = !this.isAnswered;
    byId("hint").textContent = this.hint;
  }

  /** Gives whether the key meant something. */
  press(key) {
    const next = this.players.find((player) => !player.isHeard) ?? this.currentRow?.player ?? this.players[0];
    const player = key === " " ? (Player.sounding ?? next) : this.players.find((each) => each.key === key);
    const step = { ArrowUp: -1, ArrowDown: 1 }[key];
    if (player) player.button.click();
    else if (step) this.moveRow(step);
    return Boolean(player || step);
  }

  moveRow(step) {
    this.refresh(this.rows[this.rows.indexOf(this.currentRow) + step]);
    this.currentRow?.node.scrollIntoView({ block: "nearest" });
  }

  close() {
    Player.silence();
    for (const player of this.players) player.release();
  }
}

/** Opinion, preference, comparison and ABX. */
class ChoiceView extends TrialView {
  build({ clips, reference }) {
    if (clips.length === 1) this.addPlayer(clips[0], "Play", "Space");
    else clips.forEach((clip, index) => this.addPlayer(clip, LETTERS[index], LETTERS[index]));
    if (reference !== null) this.addPlayer(reference, "X", "X");
    const hasSeveral = TEST.questions.length > 1;
    this.rows = TEST.questions.map((text) => new ChoiceRow(hasSeveral ? text : "", (row) => this.refresh(row)));
    if (clips.length > 1) this.keys.push(["Space", "play the next"], [reference === null ? "A B" : "A B X", "play"]);
    this.keys.push([`1–${TEST.choices.length}`, "answer"]);
    if (hasSeveral) this.keys.push(["↑ ↓", "another scale"]);
  }

  press(key) {
    if (!this.isHeard || !/^\d$/.test(key) || !TEST.choices[key - 1]) return super.press(key);
    this.currentRow.choose(key - 1);
    this.moveRow(1);
    return true;
  }
}

class MushraView extends TrialView {
  build({ clips, reference }) {
    this.addPlayer(reference, "Reference", "R");
    const bands = TEST.grades.map((band) => element("span", {}, band));
    byId("answers").append(element("div", { className: "bands" }, element("div", {}, ...bands)));
    this.rows = clips.map((clip, index) => {
      const label = LETTERS[index] ?? `${index + 1}`;
      return new RatingRow(this.addPlayer(clip, label, label), label, (row) => this.refresh(row));
    });
    this.loop = new Loop(this.players, () => this.refresh());
    byId("loop").append(this.loop.node);
    this.keys = [
      ["Space", "play the next"],
      [`A–${this.players.at(-1).key}`, "play"],
      ["↑ ↓", "row"],
      ["← →", "score by 5"],
      ["- +", "by 1"],
      ["Home", "0"],
      ["End", "100"],
      ["J K", "move the loop's start"],
      ["N M", "its end"],
    ];
  }

  refresh(currentRow) {
    super.refresh(currentRow);
    this.loop.enable(this.isHeard);
  }

  press(key) {
    if (this.loop.press(key)) return true;
    if (!(key in SLIDER_STEPS)) return super.press(key);
    this.currentRow.move(SLIDER_STEPS[key]);
    return true;
  }
}

class TypingView extends TrialView {
  build({ clips }, sitting) {
    this.sitting = sitting;
    this.player = this.addPlayer(clips[0], "Play once", "Space");
    this.player.isHeard = sitting.hasHeard;
    // The browser's guesses and corrections would be scored as the listener's hearing.
    this.field = element("input", { type: "text", maxLength: TEST.maxTyped, autocomplete: "off", spellcheck: false });
    this.field.setAttribute("autocorrect", "off");
    this.field.oninput = () => (this.typed = this.field.value);
    byId("answers").append(element("label", {}, "What you heard", this.field));
  }

  get hint() {
    return this.isHeard ? "If you caught no word at all, leave it empty." : super.hint;
  }

  refresh() {
    super.refresh();
    this.field.disabled = !this.isHeard;
    this.player.button.disabled = this.isHeard || Player.sounding === this.player;
    if (!this.isHeard) return;
    this.sitting.markHeard();
    this.field.focus();
  }
}
