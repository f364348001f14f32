"use strict";

// workbench/listening/loop.py does the same for the window, and explains these numbers.
const LOOP = { step: 2, narrowest: 4, fadeS: 0.01, gapS: 0.1, silence: 4 / 32768 };
/** For each key, the end that it moves (0 is the start) and in which direction. */
const LOOP_KEYS = { J: [0, -1], K: [0, 1], N: [1, -1], M: [1, 1] };
const GRIP_PX = 16;

/** The bytes of a sound file. A page on a disk may not fetch them, so they are also exported as a script. */
async function soundBytes(address) {
  if (location.protocol !== "file:") {
    const response = await fetch(address);
    if (!response.ok) throw new Error(response.statusText);
    return response.arrayBuffer();
  }
  const script = element("script", { src: `${address}.js` });
  await new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })));
  script.remove();
  return Uint8Array.from(atob(script.sound), (character) => character.charCodeAt(0)).buffer;
}

/** One turn of a loop: the part between two percentages of the sound, faded at both ends, and a short gap. */
function loopTurn(sound, ends) {
  const samples = sound.getChannelData(0);
  const isSound = (sample) => Math.abs(sample) > LOOP.silence;
  const first = Math.max(samples.findIndex(isSound), 0);
  const length = samples.findLastIndex(isSound) + 1 - first;
  const part = samples.slice(...ends.map((percent) => first + Math.round((length * percent) / 100)));
  const fade = Math.min(Math.round(LOOP.fadeS * sound.sampleRate), part.length >> 1);
  for (let at = 0; at < fade; at++) {
    const gain = Math.sin((Math.PI / 2) * (at / fade)) ** 2;
    part[at] *= gain;
    part[part.length - 1 - at] *= gain;
  }
  const gap = Math.round(LOOP.gapS * sound.sampleRate);
  const turn = new AudioBuffer({ length: part.length + gap, sampleRate: sound.sampleRate });
  turn.copyToChannel(part, 0);
  return turn;
}

/** MUSHRA's loop region. It shows no waveform and no times, since those would tell the versions apart. */
class Loop {
  static context = null;
  isOn = false;
  ends = [0, 100];
  sounds = new Map();
  voice = null;

  constructor(players, onChange) {
    Object.assign(this, { onChange, player: players[0] });
    for (const player of players) player.loop = this;
    this.button = element("button", { onclick: () => this.turn(!this.isOn) }, "Loop", keyCap("L"));
    this.handles = ["Start of the loop", "End of the loop"].map((ariaLabel, end) => {
      const handle = element("span", { tabIndex: 0, ariaLabel, onkeydown: (event) => this.steer(end, event) });
      handle.setAttribute("role", "slider");
      return handle;
    });
    this.bar = element("div", { className: "loop-bar" }, element("div"), ...this.handles);
    this.bar.onpointerdown = (event) => this.drag(event);
    this.hint = element("p", { className: "hint" });
    this.node = element("div", { className: "loop" }, this.button, this.bar, this.hint);
    this.show();
  }

  /** Hearing a part is not hearing the whole, so there is no loop until everything was heard. */
  enable(isEnabled) {
    this.button.disabled = this.bar.inert = !isEnabled;
    this.hint.textContent = isEnabled
      ? "Drag over the bar to repeat that part of every version."
      : "Once you have heard everything, you can repeat a part.";
  }

  /** Gives whether the key meant something. */
  press(key) {
    if (key === "L") this.button.click();
    else if (key in LOOP_KEYS && !this.button.disabled) this.nudge(...LOOP_KEYS[key]);
    return key === "L" || key in LOOP_KEYS;
  }

  steer(end, event) {
    const steps = { ArrowLeft: -1, ArrowRight: 1, Home: -100, End: 100 }[event.key];
    // Whoever picks a version or a row next wants these keys for its score again.
    if (/^(\w|ArrowUp|ArrowDown)$/.test(event.key)) byId("trial").focus({ preventScroll: true });
    if (!steps || event.altKey) return;
    event.preventDefault();
    this.nudge(end, steps);
  }

  nudge(end, steps) {
    this.move(end, this.ends[end] + steps * LOOP.step);
    this.turn(true);
  }

  move(end, percent) {
    const [low, high] = end ? [this.ends[0] + LOOP.narrowest, 100] : [0, this.ends[1] - LOOP.narrowest];
    this.ends[end] = Math.min(Math.max(percent, low), high);
  }

  /** A drag from near an end moves that end, and one from anywhere else marks a new region. */
  drag(down) {
    if (down.button) return;
    down.preventDefault();
    const { left, width } = this.bar.getBoundingClientRect();
    const percentAt = (event) => Math.min(Math.max(Math.round((100 * (event.clientX - left)) / width), 0), 100);
    const [from, before] = [percentAt(down), [...this.ends]];
    const nearest = from > (before[0] + before[1]) / 2 ? 1 : 0;
    const isGripped = (Math.abs(before[nearest] - from) * width) / 100 <= GRIP_PX;
    const follow = (event) => {
      const to = percentAt(event);
      this.ends = [...before];
      if (isGripped || Math.abs(to - from) < LOOP.narrowest) this.move(nearest, to);
      else this.ends = [Math.min(from, to), Math.max(from, to)];
      this.show(true);
    };
    const finish = (event) => {
      this.bar.onpointermove = this.bar.onpointerup = this.bar.onpointercancel = null;
      if (event.type === "pointerup") {
        follow(event);
        this.turn(true);
      } else {
        this.ends = before;
        this.show();
      }
    };
    this.bar.setPointerCapture(down.pointerId);
    Object.assign(this.bar, { onpointermove: follow, onpointerup: finish, onpointercancel: finish });
  }

  /** Turning it on plays the region of the version that was played last. */
  turn(isOn) {
    Player.silence();
    this.isOn = isOn;
    this.show();
    if (isOn) this.player.play();
    this.onChange();
  }

  show(isOn = this.isOn) {
    this.node.classList.toggle("on", isOn);
    this.button.setAttribute("aria-pressed", isOn);
    this.handles.forEach((handle, end) => {
      handle.style.left = `${this.ends[end]}%`;
      handle.setAttribute("aria-valuenow", this.ends[end]);
      this.bar.style.setProperty(end ? "--end" : "--start", handle.style.left);
    });
  }

  async play(player) {
    const voice = (this.voice = {});
    try {
      const context = (Loop.context ??= new AudioContext());
      context.resume();
      const sound = await this.decoded(player);
      if (this.voice !== voice) return;
      voice.gain = new GainNode(context);
      voice.source = new AudioBufferSourceNode(context, { buffer: loopTurn(sound, this.ends), loop: true });
      voice.source.connect(voice.gain).connect(context.destination);
      voice.source.start(context.currentTime + 2 * LOOP.fadeS);
    } catch {
      this.sounds.delete(player);
      if (this.voice === voice) player.fail();
    }
  }

  decoded(player) {
    if (!this.sounds.has(player)) {
      this.sounds.set(player, soundBytes(player.audio.src).then((bytes) => Loop.context.decodeAudioData(bytes)));
    }
    return this.sounds.get(player);
  }

  silence() {
    const now = Loop.context?.currentTime;
    this.voice?.gain?.gain.setTargetAtTime(0, now, LOOP.fadeS / 3);
    this.voice?.source?.stop(now + 5 * LOOP.fadeS);
    this.voice = null;
  }
}
