"use strict";

/** One person's way through the test. Its record is both what the browser keeps and the file they send back. */
class Sitting {
  static prefix = `listening:${TEST.id}:`;

  constructor(record) {
    this.record = record;
    this.trials = TEST.orders[record.order].trials;
    this.downloadedCount = 0;
    this.save();
  }

  /** `number` counts listeners from 1. Without one, the order is drawn at random. */
  static begin(name, number) {
    const random = crypto.getRandomValues(new Uint32Array(5));
    const order = (number ? number - 1 : random[4]) % TEST.orders.length;
    const token = Array.from(random.slice(0, 4), (word) => word.toString(16).padStart(8, "0")).join("");
    const check = TEST.orders[order].check;
    return new Sitting({ format: TEST.format, test: TEST.id, name, token, order, check, answers: [] });
  }

  /** The record in `text`, or null if it is not one of this test. */
  static parse(text) {
    try {
      const record = JSON.parse(text);
      const order = TEST.orders[record.order];
      const fits = record.test === TEST.id && record.check === order.check;
      return fits && Array.isArray(record.answers) && record.answers.length <= order.trials.length ? record : null;
    } catch {
      return null;
    }
  }

  static storedRecords() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(Sitting.prefix));
      return keys.map((key) => Sitting.parse(localStorage.getItem(key))).filter(Boolean);
    } catch {
      return [];
    }
  }

  get count() {
    return this.record.answers.length;
  }

  get name() {
    return this.record.name;
  }

  /** To the questions about the listener, or null until they were asked. */
  get replies() {
    return this.record.replies ?? null;
  }

  get completionCode() {
    const bytes = Uint8Array.from(atob(TEST.veiledCode ?? ""), (character) => character.charCodeAt(0));
    return new TextDecoder().decode(bytes);
  }

  /** The heading and the text for a listener who has finished or stopped. */
  get farewell() {
    if (this.isFinished) {
      return ["Thank you. One step is left.", "Download your answers, and send the file to the person who invited you."];
    }
    const done = `You have done ${this.count} of ${this.trials.length}.`;
    const later = this.isSaved ? "open this page again in the same browser" : "download your answers and keep the file";
    return ["Stopped", `${done} To go on later, ${later}. You can also send back what you have.`];
  }

  get isFinished() {
    return this.count >= this.trials.length;
  }

  get wouldLoseAnswers() {
    return !this.isSaved && this.count > this.downloadedCount;
  }

  reply(replies) {
    this.save({ replies });
  }

  answer(values, typed, seconds) {
    this.record.answers.push({ number: this.count, values, typed, seconds });
    this.save();
  }

  /** For a sentence that may be heard only once, even by a listener who stops and comes back. */
  markHeard() {
    this.save({ heard: this.count });
  }

  get hasHeard() {
    return this.record.heard === this.count;
  }

  save(changes = {}) {
    const key = Sitting.prefix + this.record.token;
    Object.assign(this.record, changes);
    try {
      // Another tab may have got further, or this may be an old file.
      const stored = Sitting.parse(localStorage.getItem(key));
      if (stored && stored.answers.length >= this.count) this.record = { ...this.record, ...stored, ...changes };
      localStorage.setItem(key, JSON.stringify(this.record));
      this.isSaved = true;
    } catch {
      this.isSaved = false;
    }
  }

  /** Gives the file's name. */
  download() {
    const person = this.record.name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 30);
    // Plain ASCII survives a mail program or editor that saves it again in a local code page.
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const text = JSON.stringify(this.record, null, 1).replace(/[^\n -~]/g, escaped);
    const link = document.createElement("a");
    link.download = `answers-${person}-${this.record.token.slice(0, 6)}.json`;
    link.href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    link.click();
    this.downloadedCount = this.count;
    return link.download;
  }
}

/**
 * Where sittings are begun and kept. A later script may put another keeper here, with sittings of its own.
 *
 * The page waits for `sittings` and `begin`, and for a sitting's `reply` and `answer`. If one of them throws, the page
 * shows the error's message and stays as it is, so that the listener can try again.
 */
let keeper = {
  /** Whether listeners carry their answers in files, and choose their order by a number. */
  usesFiles: true,
  privacy: "This page sends nothing anywhere. At the end it gives you a file to send back.",
  sittings: () => Sitting.storedRecords().map((record) => new Sitting(record)),
  begin: (name, number) => Sitting.begin(name, number),
  address: (clip) => `audio/${TEST.clips[clip]}`,
};
