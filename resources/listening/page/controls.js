"use strict";

/** So much of a clip may be missed at each end, where it is silent. */
const SLACK_S = 0.1;

const byId = (id) => document.getElementById(id);

/** Strings among the children become text nodes, so no one's words are ever read as markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const keyCap = (key) => element("kbd", {}, key);

function showProblem(text) {
  Object.assign(byId("problem"), { textContent: text, hidden: !text });
}

/** A button that plays one clip from its start, or else its `loop`, and knows whether it was heard to its end. */
class Player {
  static sounding = null;
  loop = null;

  constructor(clip, label, key, onChange) {
    Object.assign(this, { key, onChange, isHeard: false });
    // An audio element, because a page opened from a disk may not fetch files for Web Audio.
    this.audio = element("audio", { src: keeper.address(clip), preload: "auto" });
    this.audio.onended = () => this.finish();
    this.audio.ontimeupdate = () => this.showPosition();
    // A browser's media controls can also hurry through a clip.
    this.audio.onratechange = () => (this.audio.playbackRate = 1);
    this.audio.onerror = () => this.fail();
    this.button = element("button", { className: "player", onclick: () => this.toggle() }, label);
    if (key !== label) this.button.append(keyCap(key));
  }

  static silence() {
    const player = Player.sounding;
    Player.sounding = null;
    player?.audio.pause();
    player?.loop?.silence();
    player?.button.classList.remove("playing");
    player?.showPosition();
  }

  toggle() {
    const wasSounding = Player.sounding === this;
    Player.silence();
    if (!wasSounding) this.play();
    this.onChange(this);
  }

  play() {
    showProblem("");
    Player.sounding = this;
    this.button.classList.add("playing");
    if (this.loop) this.loop.player = this;
    if (this.loop?.isOn) return this.loop.play(this);
    if (this.audio.error) this.audio.load();
    this.audio.currentTime = 0;
    this.audio.play().catch((error) => error.name === "AbortError" || this.fail());
  }

  finish() {
    if (Player.sounding !== this) return;
    Player.silence();
    // Media keys can skip ahead. That leaves a gap in what was played, or cuts it short if they skip to the very end.
    const { played, duration } = this.audio;
    this.isHeard ||= played.length === 1 && played.start(0) < SLACK_S && played.end(0) > duration - SLACK_S;
    this.button.classList.toggle("heard", this.isHeard);
    this.onChange(null);
  }

  fail() {
    if (Player.sounding === this) {
      Player.silence();
      this.onChange(null);
    }
    showProblem(
      "A sound could not be played. Check your sound device and connection, and try again. " +
        "If the test came as a zip file, unpack all of it first.",
    );
  }

  showPosition() {
    const share = Player.sounding === this && !this.loop?.isOn ? this.audio.currentTime / this.audio.duration : 0;
    this.button.style.setProperty("--played", `${100 * (share || 0)}%`);
  }

  /** Browsers allow a page only so many loaded sounds. */
  release() {
    this.audio.removeAttribute("src");
    this.audio.load();
  }
}

/** A scale of buttons, of which one is chosen. */
class ChoiceRow {
  value = null;

  constructor(heading, onChange) {
    this.onChange = onChange;
    this.buttons = TEST.choices.map(({ label }, index) =>
      element("button", { onclick: () => this.choose(index) }, keyCap(`${index + 1}`), label),
    );
    const choices = element("div", { className: "choices" }, ...this.buttons);
    this.node = element("div", { className: "row" }, heading && element("h3", { dir: "auto" }, heading), choices);
  }

  enable(isEnabled) {
    for (const button of this.buttons) button.disabled = !isEnabled;
  }

  choose(index) {
    this.value = TEST.choices[index].value;
    this.buttons.forEach((button, at) => button.setAttribute("aria-pressed", at === index));
    this.onChange(this);
  }
}

/** A clip with its slider from 0 to 100. */
class RatingRow {
  value = null;

  constructor(player, label, onChange) {
    Object.assign(this, { player, onChange });
    this.slider = element("input", { type: "range", min: 0, max: 100, value: 50, ariaLabel: `Score of ${label}` });
    // A click on the handle moves nothing, but it does mean "this score".
    this.slider.oninput = this.slider.onclick = () => this.move(0);
    this.slider.onfocus = () => onChange(this);
    this.score = element("output", {}, "–");
    this.node = element("div", { className: "row rating unrated" }, player.button, this.slider, this.score);
  }

  enable(isEnabled) {
    this.slider.disabled = !isEnabled;
  }

  move(step) {
    if (this.slider.disabled) return;
    this.slider.value = Number(this.slider.value) + step;
    this.score.value = this.value = Number(this.slider.value);
    this.node.classList.remove("unrated");
    this.onChange(this);
  }
}
